# The words by which `init --from` recognises columns and files, in English, Spanish and
# Portuguese: lower case, with no accents or punctuation. Earlier words win over later ones.
columns:
  hole: >-
    holeid bhid dhid hole holename holeno holenumber drillhole drillholeid drillholenumber borehole
    boreholeid ddh dh dhole sondaje sondajeid idsondaje codsondaje nombresondaje sondeo taladro
    barreno pozo perforacion furo furoid idfuro codfuro nomefuro sondagem poco well wellid blasthole
    siteid nfuro nofuro nsondaje nosondaje
  x: easting este leste east x xcollar collarx xutm utmx utme coordx xcoord xloc xlocation xpt xp xc xm e
  y: >-
    northing norte north y ycollar collary yutm utmy utmn coordy ycoord yloc ylocation ypt yp yc ym n
  z: >-
    elevation elevacion elevacao cota rl z zcollar collarz elev altitud altitude altura coordz zcoord
    zloc zlocation zpt zp zc zm mrl
  from: from depthfrom fromdepth mfrom geolfrom sampfrom desde de inicio inicial start top topo
  to: to depthto todepth mto geolto sampto hasta ate a fin fim final end bottom base
  depth: >-
    at depth profundidad profundidade prof distance distancia dist md survdepth surveydepth metraje
  length: >-
    maxdepth eoh totaldepth enddepth finaldepth holedepth depthmax td profundidadtotal
    profundidadfinal proftotal proffinal profmax profundidadetotal profundidadefinal depth
    profundidad profundidade prof length totallength largo largototal longitud comprimento
  azimuth: azimuth azimut azimute azim azi azm az brg bearing rumbo rumo direccion direcao
  dip: dip inclination inclinacion inclinacao incl inc mergulho buzamiento manteo plunge
# Words that may stand beside those above without changing their meaning.
fillers: >-
  collar collars utm coord coords coordinate coordenada coordenadas local mid centroid in en em
  deg degrees grados graus wgs84 psad56 sad69 sirgas sirgas2000 mga nat grid orig true msnm
# Of two columns for one position or angle, the measured is taken and the planned is not.
stages:
  measured: real reales final actual surveyed measured levantado levantada medido medida executado
  planned: plan planned design proposed programado programada propuesto propuesta planejado prog
controls:
  columns: type tipo sampletype samptype tipomuestra tipoamostra qc qaqc qctype control controle
  routine: orig original ori org routine rutina rotina primary muestra amostra sample regular
  codes: >-
    dup dupl duplicate duplicado duplicata fdup cdup pdup rep std standard estandar padrao crm mrc
    blk blank blanco branco
grades:
  precious: au ag pt pd rh gold silver oro plata ouro prata aueq
  base: >-
    cu cut cus cucn cutot tcu ascu cueq zn pb ni mo co cr sn w wo3 li li2o u3o8 v2o5 nb2o5 copper
    cobre zinc zinco lead plomo chumbo nickel niquel cobalt cobalto molybdenum molibdeno grade ley
    teor
  major: >-
    fe fet sio2 al2o3 fe2o3 feo cao mgo mno tio2 p2o5 k2o na2o cr2o3 mn p s loi ppc pf al ca mg k na
    ti si c cl iron hierro fierro ferro sulphur sulfur azufre enxofre bitumen ash
    fegl sigl algl pgl mngl pfgl
  trace: >-
    as sb bi cd hg se te ba sr sc v u th y zr nb ta la ce rb cs be ga ge tl re arsenic arsenico
    cadmium
kinds:
  density: density densidad densidade dens sg bd bulkdensity specificgravity pesoespecifico
  category: >-
    code codigo cod lith litho lithology lito litologia rock rocktype roca rocha zone zona domain
    dominio facies alteration alteracion alteracao type tipo unit unidad indicator
  bookkeeping: >-
    id sample sampleid samp sampid sampno sampleno muestra amostra batch lote date fecha data comment
    comments comentario comentarios obs observaciones observacoes description descripcion descricao
    notes random identification certificate lab length largo longitud comprimento interval long lon
    lat longitude latitude latitud a0 b0 radius
  repeat: dup duplicate duplicado duplicata orig original rep repeat check
  degrees: lat latitude latitud
  block: xinc yinc ijk xmorig dx dy dimx dimy xsize ysize
files:
  collars: collar collars collares colar colares header boca bocas cabecalho
  surveys: survey surveys surv desviacion desviaciones desvio desvios trayectoria perfilagem
  structures: structure structures structural estructura estructuras estrutura estruturas
  quality: >-
    qaqc qc duplicate duplicates dup dups duplicado duplicados duplicata duplicatas standard standards
    crm estandar estandares padrao padroes blank blanks blancos brancos
  derived: >-
    composite composites comp comps composito compositos desurveyed old backup copy copia bak
  topography: topo topography topografia dtm dem mdt terrain terreno
  workings: pit rajo tajo cava stope stopes mined void voids workings labores
