// What the visitor has asked for, and the server has yet to confirm. It shows as waiting, and outlasts a reload.

const byId = (id) => document.getElementById(id)
// These mean the same to a new visit, and do no harm if they had arrived after all.
const REPEATABLE = ["vote", "join", "set"]
const OF_NO_ACCOUNT = ["qr", "dismiss", "open"]
const NAMES = { vote: "vote", set: "change", upload: "file", download: "download" }

const namesOf = (calls) => [...new Set(calls.map(({ action }) => NAMES[action] ?? "click"))].join(" and your ")
const counts = ({ action, argument }) => !OF_NO_ACCOUNT.includes(action) && !(action === "upload" && !argument.name && !argument.sample)

export class Outbox {
  // The history keeps its state over a reload, even where storage is blocked.
  #fromBefore = history.state?.unconfirmed ?? []
  #kept = "[]"
  #isLeaving = false

  constructor(connection) {
    this.connection = connection
    byId("lost-action").querySelector("button").addEventListener("click", () => { byId("lost-action").hidden = true })
  }

  // Once the new visit has begun.
  resume() {
    const calls = this.#fromBefore.splice(0)
    const lost = calls.filter(({ action }) => !REPEATABLE.includes(action))
    for (const call of calls) if (!lost.includes(call)) this.connection.request(call.action, call.argument)
    if (!lost.length) return
    byId("lost-action").hidden = false
    byId("lost-action").querySelector("span").textContent =
      `The connection was lost, and the page had to start again without your last ${namesOf(lost)}. Please repeat what is missing.`
  }

  show(isLost) {
    const calls = this.connection.unconfirmed.filter(counts)
    const words = isLost && calls.length ? `Your ${namesOf(calls)} ${namesOf(calls).includes(" and ") ? "are" : "is"} waiting to be sent.` : ""
    for (const place of document.querySelectorAll(".unsent")) if (place.textContent !== words) place.textContent = words
    if (this.#isLeaving) return
    if (isLost) this.#keep()
    else this.#store([])
  }

  markButtons() {
    const calls = this.connection.unconfirmed
    for (const button of document.querySelectorAll("button[data-do]")) {
      const isWaiting = calls.some(({ action, argument }) => action === button.dataset.do && argument === button.dataset.what)
      if (isWaiting !== button.hasAttribute("data-waiting")) button.toggleAttribute("data-waiting", isWaiting)
    }
  }

  reload() {
    this.#keep()
    this.#isLeaving = true
    location.reload()
  }

  #keep() {
    const calls = [...this.#fromBefore, ...this.connection.unconfirmed.filter(counts)]
    this.#store(calls.map(({ action, argument }) => (REPEATABLE.includes(action) ? { action, argument } : { action })))
  }

  #store(unconfirmed) {
    const text = JSON.stringify(unconfirmed)
    if (text !== this.#kept) history.replaceState({ unconfirmed }, "")
    this.#kept = text
  }
}
