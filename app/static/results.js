// A recording's description and its fit in the dialog. Their words and numbers come as the regions "observed" and "fit".

import { PlotPlace } from "./plots.js"
import { RasterPlot } from "./raster.js"

const byId = (id) => document.getElementById(id)

export class ResultView {
  #section
  #places
  #raster

  constructor(name) {
    this.#section = byId(`${name}-result`)
    const hint = this.#section.querySelector(".zoom-hint")
    this.#places = [...this.#section.querySelectorAll("[data-result-plot]")].map((element) => new PlotPlace(element, () => {}, hint))
    this.#raster = new RasterPlot(`${name}-raster`)
    this.#section.addEventListener("click", ({ target }) => target.id === `use-${name}` && byId("data-dialog").close())
  }

  show({ plots, raster }) {
    if (plots !== undefined) this.#section.hidden = !plots
    if (raster !== undefined) this.#places.forEach((place) => place.forgetZoom()) // it comes only with another result
    if (plots) this.#places.forEach(({ element }, i) => { element.closest("figure").hidden = i >= plots.length })
    plots?.forEach((data, i) => this.#places[i].show(data))
    if (raster) this.#raster.show(raster)
  }

  restyle() {
    this.#raster.draw()
  }
}

export class FitView extends ResultView {
  #isBusy = false

  constructor() {
    super("fit")
  }

  show(state) {
    super.show(state)
    if (state.progress) this.#showProgress(state.progress)
  }

  #showProgress({ busy, share, words, earlier }) {
    byId("fit-earlier").hidden = !earlier
    const hadFocus = [...["start-fit", "cancel-fit", "data-dialog"].map(byId), document.body].includes(document.activeElement)
    const hasNewWords = byId("fit-words").textContent !== words
    const hasTurned = busy !== this.#isBusy || (hasNewWords && !busy)
    this.#isBusy = busy
    byId("fit-bar").hidden = byId("cancel-fit").hidden = !busy
    byId("fit-bar").value = share
    if (hasNewWords) byId("fit-words").textContent = words
    byId("fit-words").classList.toggle("caution", Boolean(words) && !busy)
    if (earlier || !hasTurned || !byId("data-dialog").open) return
    // The visitor is led to the next thing to see, unless they have gone on to something else.
    if (!hadFocus) return
    const next = byId(busy ? "cancel-fit" : words ? "fit-words" : "fit-result")
    next.focus({ preventScroll: true })
    next.scrollIntoView({ block: next === byId("fit-result") ? "start" : "nearest" })
  }
}
