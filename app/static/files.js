// Downloads and the link.

const byId = (id) => document.getElementById(id)

export const bytesOf = (base64) => Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))

export function saveFile(name, content) {
  const url = URL.createObjectURL(new Blob([content]))
  Object.assign(document.createElement("a"), { href: url, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(url), 60000)
}

export function saveSent({ name, content }) {
  saveFile(name, bytesOf(content))
}

// The moving plots' data is only here, in the browser.
export function saveMoving(plot, player) {
  const moment = player.moment()
  if (!moment) return
  const rows = plot === "circle"
    ? [["dot", "phase", "locked"], ...[...moment.phases].map((turns, i) => [i, 2 * Math.PI * turns, moment.locked[i]])]
    : [["t", "r", "re_zeta", "im_zeta"], ...player.samples.filter(([time]) => time >= player.cut && time <= player.time)]
  saveFile(`kscore-${plot}.csv`, rows.map((row, i) => `${row.map((cell) => (Number.isNaN(cell) ? "" : cell)).join()},${i ? location.search.slice(1) : "settings"}\n`).join(""))
}

export function bindLink() {
  byId("copy-link").addEventListener("click", async () => {
    byId("link").select()
    // The clipboard is closed to pages served over plain http, as in many lecture halls.
    const copied = await navigator.clipboard?.writeText(byId("link").value).then(() => true, () => false)
    byId("link-report").textContent = copied || document.execCommand("copy") ? "Copied." : "Press Ctrl+C to copy it."
  })
}

// Students' phones do not want the projector's layout.
export function askForQr(request) {
  const link = new URL(location.href)
  link.searchParams.delete("present")
  byId("qr").replaceChildren()
  byId("qr-link").textContent = link.href
  byId("qr-local").hidden = !["localhost", "127.0.0.1", "[::1]"].includes(link.hostname)
  byId("qr-dialog").showModal()
  request("qr", link.href)
}
