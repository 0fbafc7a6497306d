"Grades are weighted by density ({density}).": "Las leyes se ponderan por densidad ({density})."
"Grades are weighted by density ({density}) in {domains}, and not elsewhere.":
  "Las leyes se ponderan por densidad ({density}) en {domains}, y no en el resto."
"Too few samples have a density for it to weight the grades.":
  "Son muy pocas las muestras con densidad como para ponderar las leyes por ella."
"The grade of a composite or a block is its metal over its mass, and validation compares means by mass. Other statistics, and simulations, do not weight composites by density.":
  "La ley de un compósito o de un bloque es su fino dividido por su masa, y la validación compara medias por masa. Las demás estadísticas y las simulaciones no ponderan los compósitos por densidad."
"For {count:# sample|# samples} without a density, it is worked out from the grades.":
  "En {count:# muestra|# muestras} sin densidad, esta se calcula a partir de las leyes."
"Not weighted by density": "Sin ponderar por densidad"
"Grades in {domain} are not weighted by density, as {share:.0%} of the samples have {variable}. With weights_grades: true, the rest would be filled in.":
  "Las leyes de {domain} no se ponderan por densidad, porque el {share:.0%} de las muestras tiene {variable}. Con weights_grades: true se completarían las demás."
"Filled densities": "Densidades completadas"
"{count:# sample|# samples} of {domain} had no usable {variable}. For weighting, it was worked out from the grades.":
  "{count:# muestra|# muestras} de {domain} no {count:tenía|tenían} un valor utilizable de {variable}. Para ponderar, se calculó a partir de las leyes."
