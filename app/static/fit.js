// A fit in the dialog: its progress, and then its plots. Its words and numbers come as the region "fit".

import { PlotPlace } from "./plots.js"
import { RasterPlot } from "./raster.js"

const byId = (id) => document.getElementById(id)

export class FitView {
  #places = [...document.querySelectorAll("[data-fit-plot]")].map((element) => new PlotPlace(element, () => {}, byId("fit-zoom-hint")))
  #raster = new RasterPlot("fit-raster")
  #isBusy = false

  constructor() {
    byId("fit-result").addEventListener("click", ({ target }) => target.id === "use-fit" && byId("data-dialog").close())
  }

  show({ progress, plots, raster }) {
    if (plots !== undefined) byId("fit-result").hidden = !plots
    if (raster !== undefined) this.#places.forEach((place) => place.forgetZoom()) // it comes only with another fit
    plots?.forEach((data, i) => this.#places[i].show(data))
    if (raster) this.#raster.show(raster)
    if (progress) this.#showProgress(progress)
  }

  restyle() {
    this.#raster.draw()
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
