// The connection to the server; app/messages.py declares what travels over it.
// One request is open at a time, so a page that is hidden or stalled is sent nothing.

import { abandonSocket, forgetHalfMessage, trackSocket } from "./bokeh-hooks/socket.js"

const RETRY_MS = 3000
const LOST_MS = 6000
const RELOAD_MS = 20000
const KNOCK_MS = 2000
// So many times may the server be found up, and the visit still not be back, before the page starts afresh.
const MOST_KNOCKS = 4

export class Connection {
  #bridge = null
  #queue = []
  #open = null
  #serial = 0
  #calls = 0
  #sentAt = -Infinity
  #silence = 0
  #resync = false
  #answered = false
  #reconnect = null
  #knockedAt = 0
  #knocks = 0
  #abandoned = false
  #isLeaving = false
  #restMs = 0

  // `extras` gives what every request carries. `onUpdate` gets each reply with its clip.
  // `onLost` hears in every frame whether the connection is lost, and `reload` starts the page afresh.
  constructor(extras, onUpdate, onLost, reload) {
    Object.assign(this, { extras, onUpdate, onLost, reload })
  }

  // Bokeh rebuilds its document on every reconnection, and the bridge with it.
  connect(bridge) {
    this.#bridge = bridge
    trackSocket()
    bridge.on("msg:custom", ([json, clip]) => {
      const update = JSON.parse(json)
      // The address holds the settings, so a reload brings them back.
      this.#isLeaving ||= update.first && this.#answered
      if (this.#isLeaving) return update.first && this.reload()
      this.#answered = true
      this.#restMs = 1000 * update.rest
      this.#knocks = 0
      this.#abandoned = false
      if (this.#open && update.serial >= this.#open.firstSerial) this.#open = null
      this.#silence = 0
      this.onUpdate(update, clip)
      if (this.#queue.length) this.#sendNext()
    })
    Bokeh.documents[0].on_event("connection_lost", (_, event) => {
      this.#bridge = null
      forgetHalfMessage()
      this.#reconnect = () => event.reconnect()
    })
    this.#silence = 0
    this.#resync = true
    if (this.#open) this.#retry(true)
  }

  // Whether the server has yet to see a change that the visitor made.
  get behind() {
    return this.waitsFor("set", "preset", "next", "back", "open", "pin", "join", "vote", "class")
  }

  // The calls that the server has yet to confirm.
  get unconfirmed() {
    return [this.#open?.call, ...this.#queue].filter(Boolean)
  }

  waitsFor(...actions) {
    return this.unconfirmed.some(({ action }) => actions.includes(action))
  }

  pending(name) {
    return this.unconfirmed.some(({ action, argument }) => action === "set" && name in argument)
  }

  request(action, argument) {
    const last = this.#queue.at(-1)
    if (action === "set" && last?.action === "set") Object.assign(last.argument, argument)
    else this.#queue.push({ action, argument, call: ++this.#calls })
    this.#sendNext()
  }

  // Called for every animation frame. Browsers stop those in a hidden tab, and so the server stops too.
  tick(elapsed) {
    if (!this.#bridge && !this.#serial) return // still loading
    const waited = performance.now() - this.#sentAt
    if (!this.#open) {
      if (waited > this.#restMs) this.#sendNext()
    } else {
      // An upload may take long on a slow network.
      const patience = this.#open.call?.action === "upload" ? 10 : 1
      this.#silence += elapsed / patience
      if (waited > RETRY_MS * patience && this.#silence > RETRY_MS) this.#retry(patience === 1)
    }
    const lost = !this.#bridge || this.#silence > LOST_MS
    if (lost && performance.now() - this.#knockedAt > KNOCK_MS) this.#knock()
    this.onLost(lost)
  }

  #sendNext() {
    if (this.#open || !(this.#bridge || this.#serial)) return
    const call = this.#queue.shift()
    this.#open = { call, firstSerial: this.#serial + 1 }
    this.#send(call)
  }

  // A reply may be lost, so everything is asked for again. The server knows a repeated call by its number.
  // On the same socket a file is still on its way, and a second copy would only slow it down.
  #retry(withCall) {
    this.#resync = true
    this.#open.firstSerial = this.#serial + 1
    this.#send(withCall ? this.#open.call : undefined)
  }

  #send(call) {
    const request = { ...call, ...this.extras(call?.action), serial: ++this.#serial, resync: this.#resync }
    this.#sentAt = performance.now()
    this.#resync = false
    this.#bridge?.send_msg(JSON.stringify(request))
  }

  // Bokeh's own tries come ever more slowly, and end after five.
  async #knock() {
    this.#knockedAt = performance.now()
    const answer = await fetch(new URL("logo.svg", import.meta.url), { cache: "no-store" }).catch(() => null)
    this.#knocks = answer?.ok ? this.#knocks + 1 : 0
    if (this.#knocks > MOST_KNOCKS && this.#silence > RELOAD_MS) this.#startOver()
    else if (answer?.ok && !this.#bridge) this.#reconnect?.()
  }

  // The server is up, but nothing comes through. A new socket keeps the run, so it is tried before a reload.
  #startOver() {
    if (this.#abandoned || !abandonSocket()) return this.reload()
    this.#abandoned = true
    this.#knocks = 0
    this.#silence = 0
  }
}
