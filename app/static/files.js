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

const quoted = (text) => `"${text.replaceAll('"', '""')}"`
const dotRows = ({ phases, locked }) => [["dot", "phase", "locked"], ...[...phases].map((turns, i) => [i, 2 * Math.PI * turns, locked[i]])]

function nodeRows({ phases }, { names, places }) {
  const rows = names.map((name, i) => [quoted(name), 2 * Math.PI * phases[i], places[2 * i].toFixed(4), places[2 * i + 1].toFixed(4)])
  return [["node", "phase", "x", "y"], ...rows]
}

// The moving plots' data is only here, in the browser.
export function saveMoving(plot, player, settings, network) {
  const moment = player.moment()
  if (!moment) return
  const rows = plot === "circle"
    ? (network ? nodeRows : dotRows)(moment, network)
    : [["t", "r", "re_zeta", "im_zeta"], ...player.samples.filter(([time]) => time >= player.cut && time <= player.time)]
  const [name, mark] = plot === "circle" && network ? ["network", "\ufeff"] : [plot, ""] // with the mark, Excel reads any name
  saveFile(`kscore-${name}.csv`, mark + rows.map((row, i) => `${row.map((cell) => (Number.isNaN(cell) ? "" : cell)).join()},${i ? settings : "settings"}\n`).join(""))
}
