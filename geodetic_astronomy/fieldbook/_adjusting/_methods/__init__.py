"""The methods. Each module whose name has no leading underscore defines one, as ``METHOD``."""
