-- Makes a gRPC call from Lua, which has no HTTP/2 client: over HTTP/1.1, to a
-- server of this same nginx that has `grpc_pass`.
--
-- `ngx.location.capture` cannot do it. It returns no trailers, and with Debian
-- 12's Lua module a trailer crashes the worker.

-- Returns a list of {name, value}, and whether the body comes in chunks.
local function read_headers(socket)
  local headers, chunked = {}, false
  while true do
    local name, value = assert(socket:receive()):match("^([^:]+): *(.*)")
    if not name then return headers, chunked end
    if name:lower() == "transfer-encoding" then chunked = true end
    headers[#headers + 1] = {name, value}
  end
end

local function read_chunks(socket)
  local chunks = {}
  while true do
    local size = tonumber(assert(socket:receive()), 16)
    if size == 0 then return table.concat(chunks) end
    chunks[#chunks + 1] = assert(socket:receive(size))
    assert(socket:receive())
  end
end

-- Returns the whole reply, or raises an error.
local function post(address, path, headers, body)
  local request = {"POST ", path, " HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n"}
  for _, line in ipairs(headers) do
    request[#request + 1] = {line[1], ": ", line[2], "\r\n"}
  end
  local socket = ngx.socket.tcp()
  assert(socket:connect(address))
  assert(socket:send({request, "content-length: ", #body, "\r\n\r\n", body}))

  local reply, chunked = {trailers = {}}, nil
  reply.status = tonumber(assert(socket:receive()):match(" (%d+)"))
  reply.headers, chunked = read_headers(socket)
  if chunked then
    reply.body = read_chunks(socket)
    reply.trailers = read_headers(socket)
  else
    reply.body = assert(socket:receive("*a"))
  end
  socket:close()
  return reply
end

return {post = post}
