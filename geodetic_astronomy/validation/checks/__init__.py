"""The checks: a folder for each subpackage, and in it a module for each subject.

Everything here is private; `geodetic_astronomy.validation.runner.validate` runs it. A module's base
name is its subject, which begins the names of its checks and so seeds their samples. A module may
move to another folder, but it keeps that name.
"""
