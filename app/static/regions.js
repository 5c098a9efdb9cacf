// Puts the server's markup into the page, without losing the keyboard's place.

const isShown = (element) => element?.getClientRects().length > 0

// Only what differs is touched, so that focus, and a click in progress, survive a refresh.
export function showRegion(name, markup) {
  const region = document.querySelector(`[data-region="${name}"]`)
  const fresh = Object.assign(document.createElement("template"), { innerHTML: markup }).content
  // A screen reader announces only what has changed, and a new step should be read whole.
  const isNewStep = name === "lesson" && region.querySelector("h2")?.textContent !== fresh.querySelector("h2")?.textContent
  if (isNewStep) region.replaceChildren(fresh)
  else merge(region, fresh)
}

function merge(old, fresh) {
  const [before, after] = [[...old.childNodes], [...fresh.childNodes]]
  before.slice(after.length).forEach((node) => node.remove())
  after.forEach((node, i) => {
    if (node.nodeName === "DETAILS" && before[i]?.open) node.open = true // as the visitor left it
    if (!before[i]) old.append(node)
    else if (node.nodeType === Node.ELEMENT_NODE && before[i].cloneNode().isEqualNode(node.cloneNode())) merge(before[i], node)
    else if (!before[i].isEqualNode(node)) before[i].replaceWith(node)
  })
}

// If `change` removes or hides the focused element, the focus goes to the nearest thing that makes sense.
export function keepingFocus(change) {
  const focused = document.activeElement
  const region = focused.closest("[data-region]")
  change()
  if (isShown(focused)) return
  const lesson = document.querySelector('[data-region="lesson"]')
  const heirs = [
    focused.hasAttribute("aria-pressed") ? document.getElementById(focused.id) : null,
    region !== lesson && region?.hasChildNodes() ? region : null,
    ...[".choices button", "button.primary", "#lesson-close", "h2"].map((selector) => lesson.querySelector(selector)),
    document.getElementById("state"),
  ]
  const heir = heirs.find(isShown)
  if (heir && heir.tabIndex < 0) heir.tabIndex = -1
  heir?.focus({ preventScroll: true })
}
