# With no code named, only what every code allows.
totals: [measured_indicated]
notes:
  - Mineral Resources are not reserves. Inferred is not added to other categories.
