// Which panels are in view: all of them, those of a lesson's step or of an embedded page, or the few that suit a projector.

const root = document.documentElement
const EXTRAS = ["delay", "forcing_strength", "forcing_frequency", "jump", "inertia", "between", "gap"] // hidden until chosen
const PRESENTED = ["K", "lam", "N", "noise", ...EXTRAS, "distribution", "headline", "circle", "r", "plot1", "theories"]
const PRESENTED_NETWORK = [...PRESENTED, "network", "degree"]
const HOLDERS = { "r-full": "r", theories: "V", plot1: "analysis", plot2: "analysis", plot3: "analysis" }

export class Panels {
  focus = null
  names = null // or those in view
  #widenedAt = null

  // Until the next step.
  toggleAll() {
    this.#widenedAt = this.#widened ? null : this.focus?.step
  }

  get #widened() {
    return Boolean(this.focus) && this.#widenedAt === this.focus.step
  }

  has(name) {
    return this.names?.includes(name) ?? false
  }

  show(presenting, enlarged, embed, onNetwork) {
    const named = this.focus?.show ?? (embed ? embed.split(",") : [])
    const asked = named.length ? named : null
    // A step that names no panels may speak of any.
    const wide = this.#widened || (asked?.includes("all") ?? Boolean(this.focus))
    const presented = onNetwork ? PRESENTED_NETWORK : PRESENTED
    this.names = wide ? null : asked ?? (presenting && !enlarged ? presented : null)
    const wanted = [...new Set(this.names?.flatMap((name) => [name, HOLDERS[name]]))]
    for (const panel of document.querySelectorAll("[data-panel]")) panel.classList.toggle("shown", wanted.includes(panel.dataset.panel))
    const pictures = wanted.flatMap((name) => [...document.querySelectorAll(`:is(.moving, #analysis)[data-panel="${name}"]`)])
    for (const picture of document.querySelectorAll("[data-place]")) delete picture.dataset.place
    pictures.forEach((picture, i) => { picture.dataset.place = i + 1 })
    document.getElementById("panels").dataset.count = pictures.length
    document.getElementById("all-panels")?.setAttribute("aria-pressed", this.#widened)
    const classes = { focused: this.names, guided: this.names && asked, "in-lesson": this.focus, held: this.focus?.held, theories: this.has("theories") }
    if (embed !== undefined) classes.embedded = embed
    for (const [name, on] of Object.entries(classes)) root.classList.toggle(name, Boolean(on))
  }
}
