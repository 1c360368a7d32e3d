-- dynpb for LuaJIT: the part of dynpb/c.h that a gateway's plugins need.
--
-- A function that can fail returns nil and a message, as is usual in OpenResty.
-- The garbage collector frees the handles.

local ffi = require "ffi"

ffi.cdef [[
typedef struct dynpb_error dynpb_error;
typedef struct dynpb_buffer dynpb_buffer;
typedef struct dynpb_options dynpb_options;
typedef struct dynpb_schema dynpb_schema;
typedef struct dynpb_type dynpb_type;
typedef struct dynpb_path dynpb_path;
typedef struct dynpb_selection dynpb_selection;
typedef struct dynpb_gateway dynpb_gateway;
typedef struct dynpb_call dynpb_call;
typedef struct {
  const char* name; size_t name_size; const char* value; size_t value_size;
} dynpb_header;
typedef struct {
  int kind; bool present; int64_t int_value; uint64_t uint_value; double double_value;
} dynpb_value;
enum { DYNPB_IMPORT_PATH = 100 };
enum { DYNPB_BOOL = 1, DYNPB_INT, DYNPB_UINT, DYNPB_DOUBLE, DYNPB_BYTES };
enum { DYNPB_FINISHED = 64, DYNPB_MUST_ABORT = 128 };

const char* dynpb_error_message(const dynpb_error*);
void dynpb_error_free(dynpb_error*);
dynpb_error* dynpb_buffer_new(dynpb_buffer**);
const char* dynpb_buffer_data(const dynpb_buffer*);
size_t dynpb_buffer_size(const dynpb_buffer*);
void dynpb_buffer_free(dynpb_buffer*);
dynpb_error* dynpb_options_new(dynpb_options**);
dynpb_error* dynpb_options_set_text(dynpb_options*, int, const char*);
void dynpb_options_free(dynpb_options*);
dynpb_error* dynpb_schema_load(const char* const*, size_t, const dynpb_options*, dynpb_schema**);
void dynpb_schema_free(dynpb_schema*);
dynpb_error* dynpb_type_new(const dynpb_schema*, const char*, dynpb_type**);
void dynpb_type_free(dynpb_type*);
dynpb_error* dynpb_json_to_binary(const dynpb_type*, const char*, size_t, const dynpb_options*, dynpb_buffer*);
dynpb_error* dynpb_binary_to_json(const dynpb_type*, const char*, size_t, const dynpb_options*, dynpb_buffer*);
dynpb_error* dynpb_path_new(const dynpb_type*, const char*, dynpb_path**);
dynpb_error* dynpb_path_read(const dynpb_path*, const char*, size_t, const dynpb_options*, dynpb_value*, dynpb_buffer*);
void dynpb_path_free(dynpb_path*);
dynpb_error* dynpb_selection_from_option(const dynpb_type*, const char*, dynpb_selection**);
dynpb_error* dynpb_selection_drop(const dynpb_selection*, const char*, size_t, const dynpb_options*, dynpb_buffer*);
void dynpb_selection_free(dynpb_selection*);
dynpb_error* dynpb_gateway_new(const dynpb_schema*, const char* const*, size_t, const dynpb_options*, dynpb_gateway**);
void dynpb_gateway_free(dynpb_gateway*);
dynpb_error* dynpb_call_start(const dynpb_gateway*, const char*, const char*, size_t, const dynpb_header*, size_t, dynpb_call**);
void dynpb_call_free(dynpb_call*);
dynpb_error* dynpb_call_on_request_data(dynpb_call*, const char*, size_t);
dynpb_error* dynpb_call_on_request_end(dynpb_call*);
dynpb_error* dynpb_call_on_response_headers(dynpb_call*, int, const dynpb_header*, size_t);
dynpb_error* dynpb_call_on_response_data(dynpb_call*, const char*, size_t);
dynpb_error* dynpb_call_on_response_end(dynpb_call*, const dynpb_header*, size_t);
dynpb_error* dynpb_call_fail_with_http_status(dynpb_call*, int);
dynpb_error* dynpb_call_consume_request_data(dynpb_call*, size_t);
dynpb_error* dynpb_call_consume_response_data(dynpb_call*, size_t);
unsigned dynpb_call_flags(const dynpb_call*);
int dynpb_call_http_status(const dynpb_call*);
const char* dynpb_call_grpc_path(const dynpb_call*, size_t*);
const char* dynpb_call_request_data(const dynpb_call*, size_t*);
const char* dynpb_call_response_data(const dynpb_call*, size_t*);
bool dynpb_call_request_header(const dynpb_call*, size_t, dynpb_header*);
bool dynpb_call_response_header(const dynpb_call*, size_t, dynpb_header*);
]]

local C = ffi.load(os.getenv("DYNPB_LIBRARY") or "libdynpb_c.so.1")

local function check(err)
  if err == nil then return true end
  local message = ffi.string(C.dynpb_error_message(err))
  C.dynpb_error_free(err)
  return nil, message
end

-- Returns a function that makes a `dynpb_<kind>` with the C function `make`,
-- whose last argument is where to put it.
local function maker(kind, make)
  local slot, free = ffi.new("dynpb_" .. kind .. "*[1]"), C["dynpb_" .. kind .. "_free"]
  return function(...)
    local arguments, count = {...}, select("#", ...) + 1
    arguments[count] = slot
    local ok, message = check(make(unpack(arguments, 1, count)))
    if not ok then return nil, message end
    return ffi.gc(slot[0], free)
  end
end

local new_options = maker("options", C.dynpb_options_new)
local load_schema = maker("schema", C.dynpb_schema_load)
local new_gateway = maker("gateway", C.dynpb_gateway_new)
local start_call = maker("call", C.dynpb_call_start)

-- Nothing yields between a call and the copy of its result, so all share these.
local buffer = assert(maker("buffer", C.dynpb_buffer_new)())
local size, header, value = ffi.new("size_t[1]"), ffi.new("dynpb_header"), ffi.new("dynpb_value")

local function buffered()
  return ffi.string(C.dynpb_buffer_data(buffer), C.dynpb_buffer_size(buffer))
end

local function converter(convert)
  return function(handle, input)
    local ok, message = check(convert(handle, input, #input, nil, buffer))
    if not ok then return nil, message end
    return buffered()
  end
end

-- An array that points into Lua's strings is made and used within one call,
-- whose caller still holds them.

local function strings(list)
  return ffi.new("const char*[?]", #list, list), #list
end

-- `headers` is a list of {name, value}.
local function header_array(headers)
  local array = ffi.new("dynpb_header[?]", #headers)
  for i, line in ipairs(headers) do
    array[i - 1] = {line[1], #line[1], line[2], #line[2]}
  end
  return array, #headers
end

local function header_list(get)
  return function(call)
    local headers = {}
    while get(call, #headers, header) do
      headers[#headers + 1] = {ffi.string(header.name, header.name_size),
                               ffi.string(header.value, header.value_size)}
    end
    return headers
  end
end

local function view(get, call)
  local data = get(call, size)
  return ffi.string(data, size[0])
end

-- Takes all of a call's output, which comes in pieces.
local function taker(get, consume)
  return function(call)
    local pieces = {}
    repeat
      local piece = view(get, call)
      pieces[#pieces + 1] = piece
      assert(check(consume(call, #piece)))
    until piece == ""
    return table.concat(pieces)
  end
end

local function flag(mask)
  return function(call) return bit.band(C.dynpb_call_flags(call), mask) ~= 0 end
end

ffi.metatype("dynpb_schema", {__index = {
  type = maker("type", C.dynpb_type_new),
  gateway = function(schema, services)
    local array, count = strings(services)
    local gateway, message = new_gateway(schema, array, count, nil)
    return gateway, message
  end,
}})

ffi.metatype("dynpb_type", {__index = {
  to_json = converter(C.dynpb_binary_to_json),
  to_binary = converter(C.dynpb_json_to_binary),
  path = maker("path", C.dynpb_path_new),
  fields_with_option = maker("selection", C.dynpb_selection_from_option),
}})

ffi.metatype("dynpb_selection", {__index = {drop = converter(C.dynpb_selection_drop)}})

ffi.metatype("dynpb_path", {__index = {
  -- An integer stays a 64-bit cdata, since a Lua number would round it.
  read = function(path, input)
    local ok, message = check(C.dynpb_path_read(path, input, #input, nil, value, buffer))
    if not ok then return nil, message end
    if value.kind == C.DYNPB_BOOL then return value.int_value ~= 0 end
    if value.kind == C.DYNPB_INT then return value.int_value end
    if value.kind == C.DYNPB_UINT then return value.uint_value end
    if value.kind == C.DYNPB_DOUBLE then return value.double_value end
    return buffered()
  end,
}})

ffi.metatype("dynpb_gateway", {__index = {
  start = function(gateway, method, target, headers)
    local call, message = start_call(gateway, method, target, #target, header_array(headers))
    return call, message
  end,
}})

-- These fail only for a lack of memory, and then raise an error.
ffi.metatype("dynpb_call", {__index = {
  on_request = function(call, body)
    assert(check(C.dynpb_call_on_request_data(call, body, #body)))
    assert(check(C.dynpb_call_on_request_end(call)))
  end,
  on_response = function(call, status, headers, body, trailers)
    assert(check(C.dynpb_call_on_response_headers(call, status, header_array(headers))))
    assert(check(C.dynpb_call_on_response_data(call, body, #body)))
    assert(check(C.dynpb_call_on_response_end(call, header_array(trailers))))
  end,
  fail = function(call, status) assert(check(C.dynpb_call_fail_with_http_status(call, status))) end,
  finished = flag(C.DYNPB_FINISHED),
  must_abort = flag(C.DYNPB_MUST_ABORT),
  grpc_path = function(call) return view(C.dynpb_call_grpc_path, call) end,
  request_headers = header_list(C.dynpb_call_request_header),
  take_request = taker(C.dynpb_call_request_data, C.dynpb_call_consume_request_data),
  http_status = function(call) return C.dynpb_call_http_status(call) end,
  response_headers = header_list(C.dynpb_call_response_header),
  take_response = taker(C.dynpb_call_response_data, C.dynpb_call_consume_response_data),
  -- The collector cannot see how much memory a call holds.
  free = function(call) C.dynpb_call_free(ffi.gc(call, nil)) end,
}})

return {
  load = function(files, import_paths)
    local options = assert(new_options())
    for _, path in ipairs(import_paths) do
      assert(check(C.dynpb_options_set_text(options, C.DYNPB_IMPORT_PATH, path)))
    end
    local array, count = strings(files)
    local schema, message = load_schema(array, count, options)
    return schema, message
  end,
}
