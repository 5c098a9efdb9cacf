// Binds every element with data-setting to the setting of that name.

const REST_MS = 200
const ARROWS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }

export class Controls {
  states = {}

  constructor(set) {
    for (const control of document.querySelectorAll("[data-setting]")) {
      const name = control.dataset.setting
      let resting
      control.addEventListener("change", ({ target }) => {
        clearTimeout(resting)
        const value = this.#read(name, target)
        const question = this.states[name]?.asks?.[value]
        if (question) {
          write(target, this.states[name])
          return dispatchEvent(new Event(question))
        }
        if (target.type !== "range" || value !== this.states[name]?.sent) set({ [name]: value })
        if (this.states[name]) this.states[name].sent = value
      })
      // A drag shows its number at once, and takes effect where it rests.
      control.querySelector("[type=range]")?.addEventListener("input", ({ target }) => {
        control.querySelector("[type=text]").value = +this.#read(name, target).toPrecision(4)
        clearTimeout(resting)
        resting = setTimeout(() => target.dispatchEvent(new Event("change", { bubbles: true })), REST_MS)
      })
      control.querySelector("[type=range]")?.addEventListener("keydown", stride)
    }
  }

  value(name) {
    return this.states[name]?.value
  }

  // `pending` tells which settings the visitor has changed again since: those keep what they show.
  show(states, pending) {
    Object.assign(this.states, states)
    for (const [name, state] of Object.entries(states)) {
      const control = document.querySelector(`[data-setting="${name}"]`)
      if (!control) continue
      control.hidden = Boolean(state.hidden)
      if (state.words) rename(control, ...state.words)
      if (state.marks) showMarks(control.querySelector(".marks"), state.marks)
      if (!pending(name)) control.querySelectorAll("input, select").forEach((input) => write(input, state))
    }
  }

  #read(name, input) {
    if (input.type === "checkbox") return input.checked
    if (input.type !== "range") return input.value
    const { base, degrees, whole, squared } = this.states[name] ?? {}
    if (squared) return input.value ** 2
    if (degrees) return input.value * Math.PI / 180 // in this order, as the server reads 37pi/180 in a link
    const value = base ? +(base ** input.value).toPrecision(2) : +input.value
    return whole ? Math.round(value) : value
  }
}

// A finely divided slider moves several places for each arrow key, or one with Shift.
function stride(event) {
  const slider = event.target
  const direction = ARROWS[event.key]
  if (!direction || event.altKey || event.ctrlKey || event.metaKey) return
  event.preventDefault()
  const places = (slider.max - slider.min) / slider.step
  const count = event.shiftKey || places < 110 ? 1 : places < 300 ? 5 : 10
  slider.stepUp(direction * count)
  for (const type of ["input", "change"]) slider.dispatchEvent(new Event(type, { bubbles: true }))
}

function write(input, state) {
  const text = state.text ?? state.value ?? ""
  if (input.type === "checkbox") {
    input.checked = state.value
  } else if (input.type === "range") {
    const { min, max, step, base, degrees, squared } = state
    const value = squared ? Math.sqrt(state.value) : state.value
    Object.assign(input, { min, max, step })
    input.setAttribute("aria-valuetext", text)
    // Where several positions round to one value, snapping back would trap the arrow keys.
    const stays = state.whole && input.dataset.shown && Math.round(+(base ** input.value).toPrecision(2)) === value
    if (!stays && !input.matches(":active")) input.value = base ? Math.log(value) / Math.log(base) : degrees ? value * 180 / Math.PI : value
    input.dataset.shown = true
  } else {
    if (state.options) input.replaceChildren(...state.options.map(([value, words]) => new Option(words, value)))
    input.value = input.options ? state.value : text
    for (const option of input.options ?? []) option.disabled = state.unavailable?.includes(option.value)
  }
}

function rename(control, label, help) {
  control.querySelector("label").textContent = label
  control.querySelector(".help").textContent = control.title = help
  control.querySelector("[type=text]")?.setAttribute("aria-label", `${label}, typed`)
}

function showMarks(holder, marks) {
  holder.replaceChildren(...marks.map(([place, text], index) => {
    const mark = document.createElement("span")
    mark.style.left = `${100 * place}%`
    mark.title = `Incoherence changes stability at K = ${text}`
    const crowded = marks[index + 1] && marks[index + 1][0] - place < 0.14
    if (!crowded) mark.textContent = marks.length > 1 || place > 0.65 ? text : `onset ${text}`
    return mark
  }))
}
