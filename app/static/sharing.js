// Links for other people: to copy, to scan, and to embed in a course page.

const LOOPBACK = /^(localhost|127\.\d+\.\d+\.\d+|\[::1\])$/
const MOST_PICTURES = 4
const byId = (id) => document.getElementById(id)
let sharedHost = ""

// Under `kscore serve --share`, others reach by this host what the lecturer has opened as localhost.
export function useSharedHost(host) {
  sharedHost = host
}

export function forOthers(address) {
  const link = new URL(address, location.href)
  if (!sharedHost || !LOOPBACK.test(link.hostname)) return link
  return new URL(`${link.pathname}${link.search}`, `${link.protocol}//${sharedHost}`)
}

export const isLocal = (link) => LOOPBACK.test(link.hostname)

// URLSearchParams would write pi/4 as pi%2F4.
export function linkWithout(names, added = []) {
  const dropped = ["join", "explore", ...names]
  const kept = location.search.slice(1).split("&").filter((pair) => pair && !dropped.includes(pair.split("=")[0]))
  const link = forOthers(location.pathname)
  link.search = [...kept, ...added].join("&")
  return link
}

export function showLinks() {
  byId("link").value = linkWithout(["answer"]).href
  byId("link-report").textContent = ""
  byId("full-page").href = linkWithout(["embed"]).href
  showSnippet()
}

function showSnippet() {
  const inLesson = new URLSearchParams(location.search).has("lesson")
  byId("embed-panels").hidden = inLesson
  byId("embed-lesson").hidden = !inLesson
  const pictures = [...document.querySelectorAll("#embed-panels [data-picture]")]
  const count = pictures.filter((box) => box.checked).length
  for (const box of pictures) box.disabled = count === (box.checked ? 1 : MOST_PICTURES)
  const chosen = inLesson ? ["all"] : [...document.querySelectorAll("#embed-panels :checked")].map((box) => box.value)
  const source = linkWithout(["answer", "embed", "present", "enlarged"], [`embed=${chosen}`])
  const frame = Object.assign(document.createElement("iframe"), {
    src: source.href, title: "kscore: a live Kuramoto-Sakaguchi simulation", width: "100%", height: inLesson ? 720 : 560, loading: "lazy",
  })
  frame.style.border = "0"
  byId("snippet").value = frame.outerHTML
  byId("embed-local").hidden = !isLocal(source)
}

export function bindSharing() {
  byId("embed-panels").addEventListener("change", showSnippet)
  for (const name of ["link", "snippet"]) {
    byId(`copy-${name}`).addEventListener("click", async () => {
      byId(name).select()
      // The clipboard is closed to pages served over plain http, as in many lecture halls.
      const copied = await navigator.clipboard?.writeText(byId(name).value).then(() => true, () => false)
      byId("link-report").textContent = copied || document.execCommand("copy") ? "Copied." : "Press Ctrl+C to copy it."
    })
  }
}

// Students' phones do not want the projector's layout.
export function askForQr(request, link = linkWithout(["answer", "present"])) {
  byId("qr").replaceChildren()
  byId("qr-link").textContent = link.href
  byId("qr-local").hidden = !isLocal(link)
  byId("qr-dialog").showModal()
  request("qr", link.href)
}

export function showQr(link, picture) {
  if (link === byId("qr-link").textContent) byId("qr").innerHTML = picture
}
