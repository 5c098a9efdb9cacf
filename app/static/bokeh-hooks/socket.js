// Two repairs to Bokeh's WebSocket client, which has no public way to either.

let client = null
let tracking = false

// The client shows itself only when it sends.
export function trackSocket() {
  if (tracking) return
  tracking = true
  const { prototype } = Bokeh.require("client/connection").ClientConnection
  const { send } = prototype
  prototype.send = function (message) {
    client = this
    send.call(this, message)
  }
}

// A message has several frames. After a drop between two, Bokeh would take the next socket's first ones for the rest.
export function forgetHalfMessage() {
  if (client) client._receiver = new client._receiver.constructor()
}

// Makes Bokeh reconnect, and says whether there was a socket. `close` alone would wait for the far end to agree.
export function abandonSocket() {
  const socket = client?.socket
  if (!socket) return false
  const { onclose } = socket
  socket.onopen = socket.onmessage = socket.onerror = socket.onclose = null
  socket.close()
  onclose({ code: 1006, reason: "no answer" })
  return true
}
