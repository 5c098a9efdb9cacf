// Downloads.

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
export function saveMoving(plot, player, settings) {
  const moment = player.moment()
  if (!moment) return
  const rows = plot === "circle"
    ? [["dot", "phase", "locked"], ...[...moment.phases].map((turns, i) => [i, 2 * Math.PI * turns, moment.locked[i]])]
    : [["t", "r", "re_zeta", "im_zeta"], ...player.samples.filter(([time]) => time >= player.cut && time <= player.time)]
  saveFile(`kscore-${plot}.csv`, rows.map((row, i) => `${row.map((cell) => (Number.isNaN(cell) ? "" : cell)).join()},${i ? settings : "settings"}\n`).join(""))
}
