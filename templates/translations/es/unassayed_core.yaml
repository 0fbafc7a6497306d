"Unsampled core is unknown.": "El testigo sin muestrear se considera desconocido."
"Of the core, {sampled} is sampled.": "Del testigo, se muestrearon {sampled}."
"Of the core, {sampled} is sampled and {used} is used.":
  "Del testigo, se muestrearon {sampled} y se usaron {used}."
"Length used": "Largo usado"
"Core and samples without an assay": "Testigo y muestras sin análisis"
"No assay": "Sin análisis"
"Taken as": "Se toma como"
"Compared by": "Ley comparada"
"Where assayed": "Donde hay análisis"
"Where not": "Donde no hay"
"Unknown": "Desconocido"
"The last two columns are means of the grade that is compared.":
  "Las dos últimas columnas son medias de la ley comparada."
"A marked variable was assayed mostly in the richer rock.":
  "Una variable marcada se analizó sobre todo en la roca de mayor ley."
"Selective assays": "Análisis selectivos"
"{variable} is assayed mostly in the richer rock of {domain}: {compared} averages {rich:.3g}{unit} there, and {poor:.3g}{unit} in the rest. An estimate carries the richer values into the poorer rock.":
  "{variable} se analizó sobre todo en la roca de mayor ley de {domain}: allí {compared} promedia {rich:.3g}{unit}, y {poor:.3g}{unit} en el resto. Una estimación extiende los valores altos a la roca de menor ley."
"Holes without rows": "Sondajes sin filas"
"{count:# hole without rows counts|# holes without rows count} as unsampled and unlogged core, {length:,.0f} long. Exclude any that is only planned, or awaits its assays.":
  "{count:# sondaje sin filas cuenta|# sondajes sin filas cuentan} como testigo sin muestrear ni mapear, con una longitud de {length:,.0f}. Excluya los que solo estén planificados o esperen sus análisis."
"Unassayed as waste": "Tramos sin análisis tomados como estéril"
"{count:# sample or gap|# samples and gaps}, {share:.1%} of the data, had no assay to draw the domains on, and counted as waste. 'unsampled' says what such core is.":
  "El modelo de dominios tomó como estéril {count:# muestra o tramo|# muestras y tramos} sin el análisis que los define, el {share:.1%} de los datos. La clave 'unsampled' indica qué son esos tramos."
"Only {kept:.0%} of what meets the rule of {domain} lies in blocks of that domain. The rest is too scattered or too thin for the domain model.":
  "Solo el {kept:.0%} de lo que cumple la regla de {domain} está en bloques de ese dominio. El resto es demasiado disperso o delgado para el modelo de dominios."
"{share}% of the core in the stated domains has no {variable} assay, and is taken to be like the assayed rock around it.":
  "El {share}% del testigo de los dominios declarados no tiene análisis de {variable}, y se supone similar a la roca analizada que lo rodea."
"{variable} was assayed mostly in the richer rock, so its estimate may be too high.":
  "{variable} se analizó sobre todo en la roca de mayor ley, por lo que su estimación puede ser demasiado alta."
