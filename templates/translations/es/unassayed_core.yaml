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
"{variable} is assayed mostly in the richer rock of {domain}: {other} averages {rich:.3g} there, and {poor:.3g} in the {share:.0%} without it. An estimate carries the richer values into the poorer rock.":
  "{variable} se analizó sobre todo en la roca de mayor ley de {domain}: allí {other} promedia {rich:.3g}, y {poor:.3g} en el {share:.0%} sin análisis. Una estimación extiende los valores altos a la roca de menor ley."
"Holes without rows": "Sondajes sin filas"
"{count:# hole without rows counts|# holes without rows count} as unsampled and unlogged core, {length:,.0f} long. Exclude any that is only planned, or awaits its assays.":
  "{count:# sondaje sin filas cuenta|# sondajes sin filas cuentan} como testigo sin muestrear ni mapear, con una longitud de {length:,.0f}. Excluya los que solo estén planificados o esperen sus análisis."
