// Labels of 63.5 by 38.1 mm: 21 to an A4 sheet, or one to a page for a roll printer.
#import "common.typ": *

#let (width, height) = (63.5mm, 38.1mm)
#set document(title: data.title)
#set text(font: families, size: 8pt, ligatures: false)
#set par(leading: 0.4em, spacing: 0.6em)

#let wording(it, scale) = block(width: 31mm, {
  set text(8pt * scale)
  par(it.what)
  par(text(if it.code.len() > 11 { 1.3em } else { 1.75em }, weight: 600, wrapped(it.code, from: 12)))
  for line in it.lines { par(wrapped(line, from: 20)) }
})

#let sticker(it) = box(width: width, height: height, inset: (x: 1.5mm, y: 2.5mm), if it != none {
  grid(columns: (29mm, 31mm), rows: 100%, align: horizon, image(bytes(it.qr), width: 28.5mm), context {
    // Long names are set smaller rather than cut off.
    let scale = (1, 0.85, 0.7, 0.55, 0.45).find(scale => measure(wording(it, scale)).height < height - 5mm)
    wording(it, if scale == none { 0.3 } else { scale })
  })
})

#set page(..if data.roll { (width: width, height: height, margin: 0mm) } else {
  (paper: "a4", margin: (x: 7.25mm, top: 15.15mm, bottom: 15mm), footer: glyph-note)
})
#grid(columns: if data.roll { 1 } else { 3 }, column-gutter: 2.5mm, ..data.labels.map(sticker))
