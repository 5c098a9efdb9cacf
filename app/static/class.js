// This browser's part in a class: its key, the way in by a code, and the lecturer's corner with the address.

import { askForQr, forOthers, isLocal } from "./sharing.js"

const KEY = "kscore-browser"
const LED = "kscore-led"
const byId = (id) => document.getElementById(id)
let key = null

// It gives a browser one vote, and tells the lecturer's from the rest. It is never part of a link.
function browserKey() {
  key ??= [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("")
  try {
    key = localStorage.getItem(KEY) ?? key
    localStorage.setItem(KEY, key)
  } catch {
    // Where storage is blocked, the key lasts until the next reload.
  }
  return key
}

// The code of the class that this browser last led, so that it can be told when the server has forgotten that class.
function ledCode(code) {
  try {
    if (code) localStorage.setItem(LED, code)
    return localStorage.getItem(LED) ?? undefined
  } catch {
    return undefined
  }
}

// What a request has to carry. A visit that has nothing to do with a class stores and sends no key.
export function identityFor(action) {
  const inClass = ["join", "class"].includes(action) || new URLSearchParams(location.search).has("join")
  return inClass ? { browser: browserKey(), led: ledCode() } : {}
}

export class ClassCorner {
  link = null // by which students join the class that this page leads

  constructor(request) {
    this.request = request
    byId("class-qr").addEventListener("click", () => askForQr(request, this.link))
    byId("join-form").addEventListener("submit", () => request("join", byId("join-code").value))
  }

  show(code) {
    this.link = code ? forOthers(`?join=${code}`) : null
    document.documentElement.classList.toggle("lecturing", Boolean(code))
    byId("class-corner").hidden = !code
    if (!code) return
    ledCode(code)
    byId("class-code").textContent = code
    byId("class-address").replaceChildren(this.link.host, document.createElement("wbr"), this.link.pathname + this.link.search)
    byId("class-local").hidden = !isLocal(this.link)
    this.request("qr", this.link.href)
  }

  showQr(link, picture) {
    if (link === this.link?.href) byId("class-qr").innerHTML = picture
  }
}
