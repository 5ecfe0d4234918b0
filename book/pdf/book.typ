// The look of the PDF. municipop_press/pdf.py appends the pages, written with the functions below.

#let blue = rgb("#00629a")
#let orange = rgb("#b34d00")
#let muted = luma(90)
#let faint = luma(205)
#let tint = rgb("#f4f6f8")

#let book(title: "", subtitle: "", author: "", stamp: (), terms: "", contents: none, locale: ("en", "GB"), body) = {
  set document(title: title, author: author)
  set text(font: ("Libertinus Serif", "DejaVu Serif", "DejaVu Sans"), size: 11pt, lang: locale.at(0), region: locale.at(1))
  set par(justify: true, leading: 0.6em, spacing: 1.1em)
  set page(paper: "a4", margin: (x: 27mm, top: 28mm, bottom: 27mm))
  set list(indent: 0.6em, spacing: 0.7em)
  set enum(indent: 0.6em, spacing: 0.7em)
  set raw(theme: none)
  show raw: set text(font: "DejaVu Sans Mono", hyphenate: false)
  show raw.where(block: false): set text(size: 0.97em)
  // An option broken at one of its dashes would be mistyped.
  show raw: code => { show regex("--[a-z][a-z-]*"): box; code }
  show link: set text(fill: blue)
  show heading: set par(justify: false)
  show heading: set text(hyphenate: false)
  show heading.where(level: 1): part => block(above: 0pt, below: 5mm, text(12pt, blue, weight: "regular", tracking: 0.08em, smallcaps(part.body)))
  show heading.where(level: 2): chapter => block(above: 0pt, below: 8mm, text(23pt, weight: "semibold", chapter.body))
  show heading.where(level: 3): section => block(above: 1.7em, below: 0.9em, sticky: true, text(13.5pt, weight: "semibold", section.body))
  show heading.where(level: 4): section => block(above: 1.4em, below: 0.8em, sticky: true, text(11.5pt, weight: "semibold", section.body))

  page(margin: (x: 27mm, top: 48mm, bottom: 27mm), {
    set par(justify: false)
    text(38pt, weight: "semibold", hyphenate: false, par(leading: 0.35em, title))
    v(-4mm)
    text(15pt, muted, subtitle)
    v(1fr)
    // An ornament in the shape of a pyramid. It shows no data.
    let bars = (4, 8, 13, 19, 25, 31, 36, 40, 44, 47, 48, 46, 43, 41, 39, 36)
    align(center, grid(columns: 2, gutter: 1.1mm, align: (right, left), ..bars.map(width => (
      rect(width: width * 1mm, height: 3.6mm, fill: rgb("#0072B2")),
      rect(width: (width + 2) * 1mm, height: 3.6mm, fill: rgb("#E69F00")),
    )).flatten()))
    v(1fr)
    text(13pt, author)
    parbreak()
    stamp.join(" · ")
    parbreak()
    text(9pt, muted, terms)
  })

  set page(
    header: context {
      let chapters = query(heading.where(level: 2))
      let begun = chapters.filter(chapter => chapter.location().page() <= here().page())
      if begun.len() > 0 and begun.last().location().page() < here().page() {
        text(9pt, muted, [#smallcaps(title) #h(1fr) #emph(begun.last().body)])
      }
    },
    footer: context [#text(8pt, muted, stamp.join(" · ")) #h(1fr) #text(10pt, counter(page).display())],
  )
  if contents != none {
    block(below: 8mm, text(23pt, weight: "semibold", contents))
    show outline.entry.where(level: 1): part => block(above: 1.5em, below: 0.8em, sticky: true, link(part.element.location(), text(tracking: 0.06em, smallcaps(part.body()))))
    set outline.entry(fill: text(faint.darken(20%), repeat([.], gap: 0.4em)))
    show <number>: label => box(width: 1em, align(right, label))
    outline(title: none, depth: 2, indent: 0pt)
  }
  body
}

// A chapter starts a new page, unless that would leave the last one nearly empty.
#let chapter-break = {
  let room = 145mm
  v(18mm, weak: true)
  block(height: room, breakable: false, spacing: 0pt)
  v(-room)
}

#let anchor = metadata(none)
#let number(label) = [#box(text(muted, weight: "regular", label))<number>#h(0.5em)]

// Nobody can click on paper.
#let page-of(place) = context [p.~#counter(page).at(place).first()]

#let compact(body) = {
  set text(size: 10pt)
  show heading.where(level: 3): set heading(bookmarked: false)
  body
}

// Shrink what would run into the margin.
#let fit(body, room) = {
  let width = measure(body).width
  if width > room { scale(room / width * 100%, reflow: true, box(width: width, body)) } else { body }
}

#let equation(label, body) = block(width: 100%, above: 1.1em, below: 1.1em, breakable: false, layout(size => {
  let side = if label == none { 0pt } else { measure(label).width + 8pt }
  let centred = measure(body).width + 2 * side <= size.width
  grid(
    columns: (if centred { side } else { 0pt }, 1fr, side),
    align: (left, center + horizon, right + horizon),
    [], fit(body, size.width - side), label,
  )
}))

#let caption(label, body) = {
  set text(size: 9.5pt)
  set par(leading: 0.5em)
  align(left, if label == none { body } else [#text(weight: "semibold", label)#h(0.6em)#body])
}

#let picture(path, alt, share) = layout(size => {
  let drawn = image(path, alt: alt, width: share * size.width)
  let tallest = 135mm // or the gap that it leaves before it could be most of a page
  let fitted = if measure(drawn).height > tallest { image(path, alt: alt, height: tallest) } else { drawn }
  block(width: size.width, align(center, fitted))
})

// A figure stays where the notebook drew it.
#let illustration(body, legend) = block(width: 100%, above: 1.4em, below: 1.5em, breakable: false, {
  block(width: 100%, below: 0.7em, body)
  legend
})

// Columns share the width as a browser's do. `narrowest` holds each column's longest words: when
// even they do not fit, the type shrinks, so that no cell can print over its neighbour.
#let tabular(legend: none, aligns: (), narrowest: (), head: (), rows: (), long: false) = block(
  width: 100%, above: 1.4em, below: 1.5em, breakable: long,
  layout(size => {
    let (type-size, gap, count) = (9pt, 4.5pt, aligns.len())
    let width(cell) = measure(text(type-size, number-width: "tabular", cell)).width + 2 * gap + 0.5pt
    let least = narrowest.map(width)
    let body = range(count).map(n => calc.max(least.at(n), ..rows.map(row => width(row.at(n)))))
    let most = range(count).map(n => calc.max(body.at(n), ..head.map(row => width(strong(row.at(n))))))
    let shrink = calc.min(1, size.width / least.sum())
    // Headings wrap before cells do.
    let (low, high) = if body.sum() <= size.width { (body, most) } else { (least, body) }
    let widths = if shrink < 1 { least.map(w => w * shrink) } else if most.sum() <= size.width {
      most.map(w => w + calc.min((size.width - most.sum()) / count, 24mm))
    } else {
      let spare = (size.width - low.sum()) / (high.sum() - low.sum())
      low.zip(high).map(((a, b)) => a + (b - a) * spare)
    }
    if legend != none { block(below: 0.7em, sticky: true, legend) }
    set text(size: type-size * shrink, number-width: "tabular", hyphenate: false)
    set par(justify: false, leading: 0.45em, spacing: 0.6em)
    set table.cell(breakable: false)
    show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
    let wordy = body.sum() > size.width
    align(center, table(
      columns: widths,
      align: (x, y) => aligns.at(x) + if y < head.len() { bottom } else { top },
      inset: (x: gap * shrink, y: if wordy { 4pt } else { 3pt }),
      stroke: (_, y) => if wordy and y > head.len() { (top: 0.3pt + faint) },
      table.header(table.hline(stroke: 0.7pt), ..head.flatten().map(strong), table.hline(stroke: 0.4pt)),
      ..rows.flatten(),
      table.hline(stroke: 0.7pt),
    ))
  }),
)

#let listing(source, lang: none, output: false) = layout(size => {
  // Printed tables and code lose their shape if they wrap, so long lines get smaller type.
  let longest = calc.max(1, ..source.split("\n").map(line => line.clusters().len()))
  let type-size = calc.clamp((size.width - 15pt) / longest / 0.603 / 1pt, 6.8, 7.8) * 1pt
  set par(justify: false, leading: 0.55em)
  set raw(theme: auto)
  show raw: set text(size: type-size)
  block(
    width: 100%, inset: (x: 7pt, y: if output { 1pt } else { 7pt }), radius: 2pt,
    fill: if not output { tint }, breakable: source.split("\n").len() > 10,
    raw(source, lang: lang, block: true),
  )
})

#let aside(kind, title, body) = {
  let colour = (warning: orange, solution: faint).at(kind, default: blue)
  set text(size: 10pt)
  block(width: 100%, above: 1.3em, below: 1.3em, inset: (left: 10pt, y: 3pt), stroke: (left: 1.5pt + colour), {
    block(below: 0.75em, sticky: true, text(weight: "semibold", fill: if kind == "solution" { muted } else { colour }, title))
    body
  })
}

#let definition(term, body) = {
  block(above: 1em, below: 0.55em, sticky: true, par(justify: false, strong(term)))
  pad(left: 1.2em, body)
}

#let option(flag, meaning) = block(above: 0.75em, below: 0.75em, breakable: false, {
  set text(size: 10pt)
  set par(justify: false)
  grid(columns: (44mm, 1fr), gutter: 3mm, strong(flag), meaning)
})

#let signature(source, body) = {
  block(above: 1.8em, below: 0.8em, sticky: true, listing(source, lang: "python"))
  set text(size: 10pt)
  pad(left: 1.2em, body)
}

#let work(body) = block(below: 0.9em, par(hanging-indent: 1.5em, justify: false, body))
