"January February March April May June July August September October November December":
  "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"
"{day} {month} {year:d}": "{day} de {month} de {year:d}"
