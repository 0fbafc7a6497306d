"What lies above the topography is left out. It was not surveyed, but made from the collars at the surface.":
  "Se excluye lo que está sobre la topografía. Esta no fue levantada, sino construida a partir de los collares de superficie."
"It is triangulated through {count:# point|# points}, at elevations of {low} to {high}, and levels off beyond the outermost.":
  "Está triangulada con {count:# punto|# puntos}, con cotas de {low} a {high}, y se aplana más allá de los exteriores."
"Collars underground": "Collares subterráneos"
"{count:# collar was|# collars were} left out of the topography, for lying under other collars or starting a fan of holes: {holes}.":
  "Se {count:excluyó # collar|excluyeron # collares} de la topografía, por estar bajo otros collares o iniciar un abanico de sondajes: {holes}."
"Ground without elevation": "Terreno sin cota"
"{count:# point|# points} of the topography had a blank or a code for an elevation.":
  "En {count:# punto|# puntos} de la topografía la cota estaba vacía o era un código."
"Ground from collars": "Terreno según los collares"
"{count:# collar lies|# collars lie} beyond the points of the topography, and gave the ground there.":
  "{count:# collar está|# collares están} fuera de los puntos de la topografía, y allí el terreno se tomó de los collares."
