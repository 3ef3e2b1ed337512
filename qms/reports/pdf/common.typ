#let data = json(bytes(sys.inputs.data))
#let families = json(bytes(sys.inputs.families))
#let glyph-note = sys.inputs.glyph-note
#let navy = rgb("0d2b3e")
#let muted = rgb("52616d")

// A word too long for its place, such as a hash, may break anywhere.
#let wrapped(words, from: 23) = {
  let long = regex("\\S{" + str(from) + ",}")
  if words.len() < from or not words.contains(long) { return words }
  show long: word => word.text.clusters().join(box())
  words
}
