// Draws the blocks of blocks.py. Every verdict has a mark as well as a colour, so it survives a photocopier.
#import "common.typ": *

#let rule = 0.4pt + rgb("c5d0d8")
#let inks = (pass: rgb("14683a"), fail: rgb("ad1f1f"), missing: rgb("7a4d00"), plain: navy)
#let tints = (pass: rgb("e3f5e9"), fail: rgb("fdeaea"), missing: rgb("fff3d6"), plain: rgb("eef2f5"))
#let marks = (pass: "✓", fail: "×", missing: "!")

#let shown(value) = if type(value) == str { wrapped(value) } else {
  text(fill: inks.at(value.tone), weight: 600, marks.at(value.tone) + "\u{a0}" + wrapped(value.text))
}
#let small(words) = text(8pt, fill: muted, wrapped(words))

#let draw = (
  heading: it => heading(level: it.level, wrapped(it.text)),
  paragraph: it => if it.quiet { block(sticky: true, small(it.text)) } else { block(wrapped(it.text)) },
  contents: it => { outline(title: it.text, depth: 1); pagebreak(weak: true) },
  notice: it => block(width: 100%, inset: 8pt, fill: tints.at(it.tone), stroke: (left: 3pt + inks.at(it.tone)), {
    text(10.5pt, weight: 600, fill: inks.at(it.tone), wrapped(it.text))
    if it.lines.len() > 0 { list(..it.lines.map(shown)) }
  }),
  tiles: it => grid(columns: it.items.map(_ => 1fr), gutter: 5pt, ..it.items.map(item => {
    let tone = if item.tone == none { "plain" } else { item.tone }
    grid.cell(fill: tints.at(tone), inset: 7pt)[
      #text(17pt, weight: 600, fill: inks.at(tone), item.text) \ #text(8.5pt, item.label)
    ]
  })),
  facts: it => {
    set par(leading: 0.45em)
    let long((label, value)) = type(value) == str and (value.len() > 80 or value.contains("\n"))
    let fact((label, value)) = [#small(label) \ #shown(value)]
    let short = it.items.filter(item => not long(item)).map(item => block(breakable: false, fact(item)))
    block(breakable: short.len() > 24, grid(columns: (1fr,) * 4, column-gutter: 10pt, row-gutter: 8pt, ..short))
    for item in it.items.filter(long) { block(fact(item)) }
  },
  lines: it => table(columns: (1fr, 2.4fr), inset: (x: 4pt, y: 6pt), stroke: (x: none, y: rule),
    ..it.items.map(((label, value)) => (text(fill: muted, label), text(if it.small { 9.5pt } else { 10.5pt }, shown(value)))).flatten()),
  code: it => block(above: 10mm, breakable: false, grid(columns: (1fr, 30mm), column-gutter: 10mm, align: horizon,
    stack(spacing: 7pt, ..it.lines.enumerate().map(((index, line)) => text(10.5pt, weight: if index == 0 { 600 } else { 400 }, wrapped(line))), small(it.text)),
    image(bytes(it.svg), width: 30mm))),
  signatures: it => block(above: 18mm, breakable: false, grid(columns: it.items.map(_ => 1fr), gutter: 8mm,
    ..it.items.map(label => block(width: 100%, inset: (top: 4pt), stroke: (top: 0.6pt), small(label))))),
  charts: it => grid(columns: (1fr, 1fr), column-gutter: 8pt, row-gutter: 7pt, ..it.items.map(((title, svg)) => {
    block(breakable: false, stack(spacing: 3pt, text(8.5pt, weight: 600, wrapped(title)), image(bytes(svg), width: 100%)))
  })),
  table: it => block(breakable: it.long, {
    set text(8.3pt)
    set par(leading: 0.45em)
    table(
      columns: it.widths.map(width => width * 1fr),
      align: it.numeric.map(numeric => if numeric { right } else { left }),
      inset: (x: 4pt, y: 3.6pt),
      stroke: (x: none, y: rule),
      fill: (_, y) => if y == 0 { tints.plain },
      table.header(..it.header.map(title => text(weight: 600, wrapped(title)))),
      // A row stays on one page, unless it might be too tall for one.
      ..it.rows.flatten().map(value => table.cell(
        breakable: type(value) == str and (value.len() > 600 or value.contains("\n")), shown(value))),
    )
    if it.more != "" { text(weight: 600, it.more) }
  }),
)

#set document(title: data.title + ": " + data.subtitle, author: data.yard)
#set text(font: families, size: 9.5pt, fill: rgb("1b2a35"), ligatures: false)
#set block(spacing: 9pt)
#set page(
  paper: "a4",
  margin: (x: 17mm, top: 20mm, bottom: 21mm),
  header: context if here().page() > 1 { small(data.title + " · " + data.subtitle) },
  footer: context grid(columns: (1fr, auto), {
    small(data.source)
    if glyph-note != "" { linebreak(); small(glyph-note) }
  }, small(counter(page).display("1 / 1", both: true))),
  background: if data.stamp != "" { rotate(-45deg, text(130pt, weight: 600, fill: rgb("f6dcdc"), data.stamp)) },
)
#show heading: set text(fill: navy, weight: 600)
#show heading.where(level: 1): it => block(above: 18pt, below: 8pt, width: 100%, sticky: true,
  inset: (bottom: 4pt), stroke: (bottom: 0.9pt + navy), text(13.5pt, it.body))
#show heading.where(level: 2): it => block(above: 13pt, below: 6pt, sticky: true, text(10.5pt, it.body))

#block(width: 100%, inset: 13pt, fill: navy, below: 12pt, text(fill: white)[
  #text(10.5pt, wrapped(data.yard)) \
  #text(21pt, weight: 600, data.title) \
  #text(12.5pt, wrapped(data.subtitle))
])
#let drawn(blocks) = for each in blocks {
  if each.is == "together" { block(breakable: false, drawn(each.blocks)) } else { draw.at(each.is)(each) }
}
#drawn(data.blocks)
