"Domains from other holes": "Dominios según los otros sondajes"
"Domains are drawn on {assays}, so each sample took the domain that the other holes predict at its place. For {share:.0%} of the data in them, that is not the domain of its own assays.":
  "Los dominios se definen por {assays}, por lo que cada muestra tomó el dominio que los otros sondajes predicen en su lugar. En el {share:.0%} de sus datos, ese no es el dominio de sus propios ensayos."
"Unconfirmed assays": "Ensayos sin confirmar"
"For {share:.1%} of the data that meet a domain's rule, the other holes predict it nowhere within {reach:,g}, so it is not modelled there.":
  "Para el {share:.1%} de los datos que cumplen la regla de un dominio, los otros sondajes no lo predicen a menos de {reach:,g}, por lo que no se modela allí."
"For {share:.1%} of the data that meet a domain's rule, the other holes predict it nowhere within {reach:,g}. Its imported blocks there have no samples nearby.":
  "Para el {share:.1%} de los datos que cumplen la regla de un dominio, los otros sondajes no lo predicen a menos de {reach:,g}. Sus bloques importados allí no tienen muestras cercanas."
"Domains by own assays": "Dominios según los propios ensayos"
"Domains are drawn on {assays}, but too few holes can predict them, so samples are sorted by their own assays. That overstates the grade of a rich domain.":
  "Los dominios se definen por {assays}, pero hay muy pocos sondajes para predecirlos, por lo que las muestras se clasifican por sus propios ensayos. Eso sobrestima la ley de un dominio rico."
"Where a domain is drawn on grade, a sample takes the domain that the other holes predict at its place. Sorted by its own assay, it would overstate a rich domain. Logged codes and shapes apply as they are.":
  "Donde un dominio se define por ley, cada muestra toma el dominio que los otros sondajes predicen en su lugar. Clasificada por su propio ensayo, sobrestimaría un dominio rico. Los códigos mapeados y las formas se aplican tal cual."
"Finer spacing": "Espaciamiento más fino"
"Read every {spacing:g}, a logged unit would have {ratio:.0%} of its length, so the domain model reads the logs every {enough:g}.":
  "Leída cada {spacing:g}, una unidad mapeada tendría el {ratio:.0%} de su longitud, por lo que el modelo de dominios lee el mapeo cada {enough:g}."
"Coarse spacing": "Espaciamiento grueso"
"Read every {spacing:g}, a logged unit has {ratio:.0%} of its length in the domain model. A spacing of {enough:g} would be truer.":
  "Leída cada {spacing:g}, una unidad mapeada tiene el {ratio:.0%} de su longitud en el modelo de dominios. Un espaciamiento de {enough:g} sería más fiel."
