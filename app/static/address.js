// The address holds the settings. Each step of a lesson is an entry in the history, so Back goes one step back.

import { showLinks } from "./sharing.js"

const stepOf = (query) => {
  const link = new URLSearchParams(query)
  return link.get("lesson") ? `${link.get("lesson")} ${link.get("step") ?? 1}` : ""
}

export class Address {
  #wanted = null
  #first = true

  constructor(open) {
    addEventListener("popstate", () => open(location.search))
  }

  // While `returning`, the server has yet to follow a move through the history, and its link is out of date.
  show(link, returning) {
    this.#wanted = link ?? this.#wanted
    if (returning || this.#wanted === null) return
    // An embedded page leaves the history to the page around it.
    const moved = !this.#first && window === top && stepOf(this.#wanted) !== stepOf(location.search)
    history[moved ? "pushState" : "replaceState"](null, "", this.#wanted ? `?${this.#wanted}` : location.pathname)
    ;[this.#wanted, this.#first] = [null, false]
    showLinks()
  }
}
