"""The package against its peers, in one run. See the manual's page on performance."""
