# audit/changes/pairing.py
"Nothing to attribute": "Nada que atribuir"
"The study has no statement, so there are no tonnes to attribute.": "El estudio no tiene declaración de recursos, por lo que no hay tonelaje que atribuir."
"The statement {new} is compared with {old}, whose place it has taken.": "La declaración {new} se compara con {old}, a la que reemplaza."
"Only {side} has the statement {statement}, so its change cannot be attributed.": "Solo {side} tiene la declaración {statement}, por lo que su variación no se puede atribuir."
"Only {side} states the metal of {variable}, so it is not attributed.": "Solo {side} declara el fino de {variable}, por lo que no se atribuye."
"The unit of {variable} changed from {old} to {new}. Metal is compared by mass.": "La unidad de {variable} cambió de {old} a {new}. El fino se compara en masa."
"Renamed statement": "Declaración renombrada"
"Metal not attributed": "Fino no atribuido"
"Changed unit": "Cambio de unidad"
# audit/changes/revisions.py
"Input not in git": "Archivo ausente de git"
"{name} is not in git at {revision}, so the working copy's stands for it, and a change in it cannot be seen.": "{name} no está en git en {revision}, por lo que se usa el de la copia de trabajo y no se puede ver si cambió."
