"Smoothed categories": "Categorías suavizadas"
"Smoothing moved {count:# block|# blocks} of {categorization}, {raised:,} up.":
  "El suavizamiento recategorizó {count:# bloque|# bloques} de {categorization}, {raised:,} hacia arriba."
"Idle override": "Reasignación sin efecto"
"The override {override} of {categorization} changes no block.":
  "La reasignación {override} de {categorization} no cambia ningún bloque."
"The override {override} raises {count:# block|# blocks} above the category that {categorization} gives.":
  "La reasignación {override} sube {count:# bloque|# bloques} por encima de la categoría que da {categorization}."
"The override {override} lowers {count:# block|# blocks} of {categorization}.":
  "La reasignación {override} baja de categoría {count:# bloque|# bloques} de {categorization}."
"Raised categories": "Categorías elevadas"
"Lowered categories": "Categorías rebajadas"
"Limit out of reach": "Límite inalcanzable"
"In {domain} the nugget alone takes up the share of the sill that {categorization} allows for {category}.":
  "En {domain}, el efecto pepita agota por sí solo la fracción de la meseta que {categorization} admite para {category}."
"In {domain} the limit that {categorization} derives for {category} is no wider than that of the category above, so no block takes it.":
  "En {domain}, el límite que {categorization} deriva para {category} no es más amplio que el de la categoría superior, por lo que ningún bloque la recibe."
"Too few holes": "Sondajes insuficientes"
"{domain} has fewer than {holes} holes, so in {categorization} none of its blocks meets a limit on their distance or spacing.":
  "{domain} tiene menos de {holes} sondajes, por lo que en {categorization} ninguno de sus bloques cumple un límite de distancia o de espaciamiento."
"Categories favour high grades": "Categorías que favorecen las leyes altas"
"A statement uses {categorization}, whose method divides by the estimate, and so promotes high grades however poorly drilled.":
  "Una declaración usa {categorization}, cuyo método divide por el valor estimado y premia así las leyes altas aunque estén poco reconocidas."
"A statement uses {categorization}, whose better categories are up to {share:.0%} richer than equally well drilled blocks.":
  "Una declaración usa {categorization}, cuyas mejores categorías tienen una ley hasta {share:.0%} mayor que los bloques igualmente reconocidos."
"Empty shell": "Envolvente vacía"
"No pit {name} pays for itself.": "Para {name}, ningún rajo paga sus costos."
"Pit beyond the grid": "Rajo que excede la grilla"
"There is no topography, so the pit {name} starts at the top of the grid.":
  "No hay topografía, por lo que el rajo {name} parte en el techo de la grilla."
"No block is inside the shell {name}.": "No hay bloques dentro de la envolvente {name}."
"Empty statement": "Declaración vacía"
"No categorized block is within the limits of the statement {statement}.":
  "Ningún bloque categorizado está dentro de los límites de la declaración {statement}."
"Grade missing in statement": "Ley faltante en una declaración"
"Unit without metal": "Unidad que no permite calcular el fino"
"The statement {statement} gives no metal for {variable}, since {unit} is none of these units: {units}.":
  "La declaración {statement} no informa el fino de {variable}, porque {unit} no es ninguna de estas unidades: {units}."
"Metal without estimate": "Metal sin estimar"
"In {count:# block|# blocks}, a metal of {name} has no estimate and no value.":
  "En {count:# bloque|# bloques}, un metal de {name} no tiene estimación ni aporta valor."
"The pit {name} passes the edge of the topography, where the grid is all rock.":
  "El rajo {name} sobrepasa el borde de la topografía, donde toda la grilla se considera roca."
