-- Two plugins of the kind that Kong and APISIX run. Like theirs, they hold whole
-- bodies in memory. nginx's master loads this file, and so the schema.

local bridge = require "bridge"
local dynpb = require "dynpb"

local schema = assert(dynpb.load({"library.proto"}, {ngx.config.prefix() .. "../gateway"}))
local gateway = assert(schema:gateway({"library.Library"}))
local book = assert(schema:type("library.Book"))
local book_name = assert(book:path("name"))
local secrets = assert(book:fields_with_option("debug_redact"))

local function read_body()
  ngx.req.read_body()
  -- nginx.conf lets no body be so large that it goes to a file.
  return ngx.req.get_body_data() or ""
end

-- From OpenResty's table, where a repeated name has a list of values.
local function to_list(headers)
  local list = {}
  for name, values in pairs(headers) do
    for _, value in ipairs(type(values) == "table" and values or {values}) do
      list[#list + 1] = {name, tostring(value)}
    end
  end
  return list
end

local function to_table(list)
  local headers = {}
  for _, line in ipairs(list) do
    headers[line[1]] = headers[line[1]] or {}
    table.insert(headers[line[1]], line[2])
  end
  return headers
end

local plugins = {}

-- REST, Connect and gRPC-Web in front of a gRPC back end.
function plugins.transcode(bridge_address)
  local headers = to_list(ngx.req.get_headers(0))
  local call = assert(gateway:start(ngx.req.get_method(), ngx.var.request_uri, headers))
  call:on_request(read_body())
  local request = call:take_request()
  if not call:finished() then
    local ok, reply = pcall(bridge.post, bridge_address, call:grpc_path(), call:request_headers(), request)
    if ok then
      call:on_response(reply.status, reply.headers, reply.body, reply.trailers)
    else
      ngx.log(ngx.ERR, reply)
      call:fail(ngx.HTTP_BAD_GATEWAY)
    end
  end

  local body, broken = call:take_response(), call:must_abort()
  ngx.status = call:http_status()
  for name, values in pairs(to_table(call:response_headers())) do ngx.header[name] = values end
  call:free()
  if broken then return ngx.exit(ngx.ERROR) end
  ngx.header.content_length = #body
  ngx.print(body)
end

-- Takes a book in either format, and answers with what a router and a log would
-- want: one field, and all of it without its secrets.
function plugins.inspect()
  local binary, err = read_body(), nil
  if ngx.var.content_type == "application/json" then binary, err = book:to_binary(binary) end
  local name, scrubbed, json
  if binary then name, err = book_name:read(binary) end
  if name then scrubbed, err = secrets:drop(binary) end
  if scrubbed then json, err = book:to_json(scrubbed) end
  if not json then
    ngx.status = ngx.HTTP_BAD_REQUEST
    ngx.header.content_type = "text/plain"
    return ngx.say(err)
  end
  ngx.header.content_type = "application/json"
  ngx.header.x_book = ngx.escape_uri(name)
  ngx.say(json)
end

return plugins
