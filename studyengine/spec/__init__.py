"""The study spec: its models, its loading from YAML and its checks."""
