#let navy = rgb("#14304f")
#let accent = rgb("#b8622b")
#let ink = rgb("#1f2933")
#let muted = rgb("#5f6b78")
#let hairline = 0.4pt + rgb("#d3d9e0")
#let wash = rgb("#f1f4f8")
#let marked = rgb("#dfeaf5")
#let warm = rgb("#fdf2e3")
#let side = 20mm

// DejaVu Sans ends each list, because text is cleaned to the characters that it has.
#let serif = ("Libertinus Serif", "DejaVu Sans")
#let sans = ("DejaVu Sans",)
#let mono = ("DejaVu Sans Mono", "DejaVu Sans")

// A word too long for its line, such as a hash or a path, may break anywhere.
#let long-word = regex("\S{26,}")
#let breakable(string) = {
  let from = 0
  for found in string.matches(long-word) {
    string.slice(from, found.start)
    found.text.clusters().map(box).join()
    from = found.end
  }
  string.slice(from)
}

#let caption(item) = text(font: sans, size: 7.8pt, {
  [#metadata((kind: item.kind, label: item.label, caption: item.caption)) <exhibit>]
  text(weight: "bold", fill: navy, item.label)
  h(0.8em)
  breakable(item.caption)
})
