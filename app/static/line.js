// The line to the server. One question is open at a time, so a page that is hidden or stalled is sent nothing.

const POLL_MS = 250
const IDLE_POLL_MS = 1000
const RETRY_MS = 3000
const LOST_MS = 6000
const RELOAD_MS = 20000

export class Line {
  #bridge = null
  #queue = []
  #open = null
  #serial = 0
  #askedAt = -Infinity
  #silence = 0
  #resync = false
  #reloading = false
  idle = false

  // `extras` gives what every question carries. `onNews` gets each reply with its clip.
  constructor(extras, onNews, onLost) {
    Object.assign(this, { extras, onNews, onLost })
  }

  // Bokeh rebuilds its document on every reconnection, and the bridge with it.
  connect(bridge) {
    this.#bridge = bridge
    bridge.on("msg:custom", ([json, clip]) => {
      const news = JSON.parse(json)
      if (this.#open && news.serial >= this.#open.firstSerial) this.#open = null
      this.#silence = 0
      this.onNews(news, clip)
      if (this.#queue.length) this.#ask()
    })
    Bokeh.documents[0].on_event("connection_lost", () => { this.#bridge = null })
    this.#silence = 0
    this.#resync = true
    if (this.#open) this.#retry()
  }

  // Whether the server has yet to see a change that the visitor made.
  get behind() {
    return [this.#open?.order, ...this.#queue].some((order) => order?.do === "set" || order?.do === "preset")
  }

  pending(name) {
    return [this.#open?.order, ...this.#queue].some((order) => order?.do === "set" && name in order.what)
  }

  order(action, what) {
    const last = this.#queue.at(-1)
    if (action === "set" && last?.do === "set") Object.assign(last.what, what)
    else this.#queue.push({ do: action, what })
    this.#ask()
  }

  // Called for every animation frame. Browsers stop those in a hidden tab, and so the server stops too.
  tick(elapsed) {
    if (!this.#bridge && !this.#serial) return // still loading
    const waited = performance.now() - this.#askedAt
    if (!this.#open) {
      if (waited > (this.idle ? IDLE_POLL_MS : POLL_MS)) this.#ask()
    } else {
      // An upload may take long on a slow network.
      const patience = this.#open.order?.do === "upload" ? 10 : 1
      this.#silence += elapsed / patience
      if (waited > RETRY_MS * patience && this.#silence > RETRY_MS) this.#retry()
      if (this.#silence > RELOAD_MS) this.#reload()
    }
    this.onLost(!this.#bridge || this.#silence > LOST_MS)
  }

  #ask() {
    if (this.#open || !(this.#bridge || this.#serial)) return
    const order = this.#queue.shift()
    this.#open = { order, firstSerial: this.#serial + 1 }
    this.#send(order)
  }

  // A reply may be lost, so everything is asked for again. Settings are safe to repeat; other orders are not.
  #retry() {
    this.#resync = true
    this.#open.firstSerial = this.#serial + 1
    this.#send(this.#open.order?.do === "set" ? this.#open.order : undefined)
  }

  #send(order) {
    const message = { ...order, ...this.extras(), serial: ++this.#serial, resync: this.#resync }
    this.#askedAt = performance.now()
    this.#resync = false
    this.#bridge?.send_msg(JSON.stringify(message))
  }

  // The server has forgotten this visit. The address holds the settings, so a reload brings them back.
  async #reload() {
    if (this.#reloading) return
    this.#reloading = true
    const answer = await fetch(new URL("logo.svg", import.meta.url), { cache: "no-store" }).catch(() => null)
    if (answer?.ok && this.#silence > RELOAD_MS) location.reload()
    else setTimeout(() => { this.#reloading = false }, RETRY_MS)
  }
}
