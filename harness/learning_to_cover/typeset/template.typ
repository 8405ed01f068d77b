// Lays out the blocks that document.py builds. They arrive as data, so a user's text is never markup.
#let doc = json(bytes(sys.inputs.document))
#let accent = rgb("#1f4e79")
#let margin = 2.1cm

#set document(title: doc.title, date: none)
#set page(paper: "a4", margin: margin, footer: context {
  set text(8pt, fill: luma(90))
  [Learning to Cover #h(1fr) #counter(page).display("1 / 1", both: true)]
})
#set text(font: ("Libertinus Serif", ..doc.fonts), size: 10.5pt, lang: "en", hyphenate: false, ligatures: false)
#set par(spacing: 0.95em)
#show heading: set text(fill: accent)
#show heading: set block(above: 1.5em, below: 0.8em)
#show figure.caption: it => align(left, text(9pt, it))
#show figure: set block(above: 1.2em, below: 1.3em)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption: set block(sticky: true)

// A very long word may break anywhere, so that it stays on the page. A flag stays whole.
#let wrapped(words) = {
  show regex("--[a-z-]{1,24}"): box
  show regex("\S{32,}"): it => it.text.clusters().map(box).join()
  words
}

#let span(part) = if type(part) == str { wrapped(part) } else if type(part) == array {
  part.map(span).join()
} else if part.style == "bold" { strong(wrapped(part.text)) } else if part.style == "code" {
  raw(part.text)
} else { text(top-edge: "bounds", eval(part.text, mode: "math")) }

// A cell stays on one page, unless it is a long list.
#let cell-of(part) = table.cell(breakable: json.encode(part).len() > 1000, span(part))

#let grid-of(item, size) = {
  set text(size)
  table(
    columns: item.header.len(),
    align: item.align.clusters().map(side => if side == "r" { right } else { left }),
    stroke: none,
    inset: (x: 4.5pt, y: if item.rows.len() > 12 { 2.4pt } else { 3.2pt }),
    table.hline(stroke: 0.8pt),
    table.header(..item.header.map(cell => table.cell(align: bottom, strong(span(cell))))),
    table.hline(stroke: 0.4pt),
    ..item.rows.enumerate().map(((index, row)) => {
      let rule = if index in item.rules { (table.hline(stroke: 0.3pt + luma(150)),) } else { () }
      rule + row.map(cell-of)
    }).flatten(),
    table.hline(stroke: 0.8pt),
  )
}

// A table takes smaller type if that keeps each of its rows to one line.
#let type-size(item, room) = {
  let usual = if item.header.len() > 6 { 8.5pt } else { 9.5pt }
  let fitting = (usual, usual - 0.5pt, usual - 1pt).find(size => measure(grid-of(item, size)).width <= room)
  if fitting == none { usual } else { fitting }
}

// A short table stays whole. A longer one may run on to the next page, under its header.
#let table-of(item) = context {
  let room = page.width - 2 * margin
  let body = grid-of(item, type-size(item, room))
  show figure: set block(breakable: measure(body, width: room).height > 0.2 * page.height)
  [#figure(body, kind: table, caption: span(item.caption)) #if "label" in item { label(item.label) }]
}

// A line breaks between words, so a flag keeps its dashes. A lone -- stays with the word after it.
#let command-of(item) = {
  set text(font: ("DejaVu Sans Mono", ..doc.fonts), size: 8.5pt)
  let words = item.text.matches(regex("(-- )?[^ ]+")).map(found => found.text)
  let unbroken(word) = if word.clusters().len() > 80 { wrapped(word) } else { box(word) }
  let is-long = item.text.len() > 2000
  block(width: 100%, fill: luma(243), inset: 8pt, breakable: is-long, words.map(unbroken).join(" "))
}

// Tells flow.py where a block ends.
#let report-place(index, item) = place(context {
  let (page: number, y) = here().position()
  [#metadata((index: index, kind: item.kind, page: number, depth: y / page.height)) <place>]
})

#let pointer(item, name, where) = par[#span(item.text): see #ref(label(name))#where.]

// Whether a block is the heading of a section that holds only floating figures. It would stand over nothing.
#let heads-only-floats(index) = {
  let item = doc.blocks.at(index)
  if item.kind != "heading" { return false }
  let next = index + 1
  while next in doc.floating { next += 1 }
  if next == index + 1 { return false }
  if next == doc.blocks.len() { return true }
  let after = doc.blocks.at(next)
  after.kind == "heading" and after.level <= item.level
}

// A figure that floats away from its heading leaves a pointer. If nothing else would stay, it takes the heading
// along, as the first words of its caption.
#let floating-figure(index, item) = {
  let name = "figure-" + str(index)
  let caption = span(item.caption)
  let placement = top
  if index > 0 and heads-only-floats(index - 1) {
    caption = [#strong[#span(doc.blocks.at(index - 1).text).] #caption]
    // Without its heading it may just fit on this page, where the top would put it ahead of its turn.
    placement = auto
  } else if index > 0 and doc.blocks.at(index - 1).kind == "heading" {
    pointer(item, name, "")
  }
  let body = report-place(index, item) + image("figures.pdf", page: item.page)
  [#figure(body, caption: caption, placement: placement) #label(name)]
}

#text(20pt, weight: "bold", fill: accent, wrapped(doc.title))
#v(-0.7em)
#text(11pt, fill: luma(70), wrapped(doc.subtitle))

#for (index, item) in doc.blocks.enumerate() {
  if index in doc.floating {
    floating-figure(index, item)
    continue
  }
  if heads-only-floats(index) { continue }
  if index in doc.waiting { place.flush() }
  if item.kind == "heading" { heading(level: item.level, span(item.text)) }
  else if item.kind == "paragraph" { par(span(item.text)) }
  else if item.kind == "bullets" { list(spacing: 0.75em, ..item.items.map(span)) }
  else if item.kind == "answer" {
    block(width: 100%, fill: luma(243), stroke: (left: 2.5pt + accent), inset: 10pt,
      item.items.map(part => par(span(part))).join())
  }
  else if item.kind == "formula" { math.equation(block: true, eval(item.text, mode: "math").body) }
  else if item.kind == "command" { command-of(item) }
  else if item.kind == "table" { table-of(item) }
  else if item.kind == "pointer" { pointer(item, item.label, " in the appendix") }
  else if item.kind == "figure" { figure(image("figures.pdf", page: item.page), caption: span(item.caption)) }
  report-place(index, item)
}

#if doc.appendix.len() > 0 {
  place.flush()
  heading[Appendix]
  for item in doc.appendix { table-of(item) }
}
