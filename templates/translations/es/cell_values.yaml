# steps/data/suspect_values.py
"{variable} has a usual code for no value, such as {cell}, in {count:# row|# rows}, which became missing. If it is a real value, list it under 'genuine'.": "{variable} tiene un código habitual de dato ausente, como {cell}, en {count:# fila|# filas}, y quedó sin valor. Si es un valor real, inclúyalo en 'genuine'."
"{variable} is negative in {count:# row|# rows}, such as {cell}, and was kept.": "{variable} tiene un valor negativo, como {cell}, en {count:# fila|# filas}, y se conservó."
# steps/data/spellings.py
"{variable} has a code in another spelling in {count:# row|# rows}, such as '{code}', which was read as '{usual}'.": "{variable} tiene un código escrito de otra forma en {count:# fila|# filas}, como '{code}', que se leyó como '{usual}'."
# steps/data/written_units.py
"The column '{column}' was converted from {written} to {unit}.": "La columna '{column}' se convirtió de {written} a {unit}."
"Converted unit": "Unidad convertida"
# report/sections/samples/data.py
"Below detection is also written {codes}.": "Bajo el límite de detección también se escribe {codes}."
"Confirmed as genuine: {codes}.": "Confirmados como reales: {codes}."
