/* dynpb for C, and for the foreign function interfaces of Lua, Go and Rust.
 * Link with `dynpb::c`, which is libdynpb_c.so. docs/c.md has an example.
 *
 * Errors. A function that can fail returns a `dynpb_error`, which the caller
 * frees, or null for success. After a failure, a handle that it was to make is
 * null, and a buffer is as it was. No exception leaves the library.
 *
 * Handles. Each is freed by its `_free` function, which accepts null. A handle
 * keeps alive what it was made from, so they may be freed in any order, as a
 * garbage collector does. Any number of threads may use a const handle at once.
 *
 * Arguments. No pointer may be null, but `options`, for the defaults, and data
 * of size zero. Text without a size ends in a zero byte. Nothing that is given
 * need outlive the function.
 *
 * The C++ header that a section names has the rules of its functions. */

#ifndef DYNPB_C_H_
#define DYNPB_C_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(modernize-use-using) */

/* As in "1.2.0". */
const char* dynpb_version(void);

/* ---- Errors. */

typedef struct dynpb_error dynpb_error;

/* A gRPC status code: 3 for bad input, 5 for an unknown name, 8 for a limit or
 * a lack of memory. */
int dynpb_error_code(const dynpb_error* error);
const char* dynpb_error_message(const dynpb_error* error);
void dynpb_error_free(dynpb_error* error);

/* ---- Buffers. A function replaces what a buffer holds, and reuses its memory.
 * Its input may be that buffer's data. */

typedef struct dynpb_buffer dynpb_buffer;

dynpb_error* dynpb_buffer_new(dynpb_buffer** out);
/* Followed by a zero byte, and valid until the buffer changes. */
const char* dynpb_buffer_data(const dynpb_buffer* buffer);
size_t dynpb_buffer_size(const dynpb_buffer* buffer);
void dynpb_buffer_free(dynpb_buffer* buffer);

/* ---- Options. One set serves all functions, and each reads its own. */

typedef struct dynpb_options dynpb_options;

/* Each is the C++ option of that name. For a switch, 0 is off. */
typedef enum dynpb_number_option {
  /* limits.h */
  DYNPB_MAX_DEPTH = 1,
  DYNPB_MAX_MEMORY_BYTES = 2,
  /* load_schema.h */
  DYNPB_REPAIR_DESCRIPTORS = 10,
  /* json.h */
  DYNPB_IGNORE_UNKNOWN_FIELDS = 20,
  DYNPB_IGNORE_UNKNOWN_ENUM_VALUES = 21,
  DYNPB_USE_PROTO_NAMES = 22,
  DYNPB_ENUMS_AS_NUMBERS = 23,
  DYNPB_PRINT_DEFAULTS = 24,
  DYNPB_UNQUOTED_INT64 = 25,
  DYNPB_INDENT = 26,
  /* field_selection.h */
  DYNPB_DISCARD_UNKNOWN_FIELDS = 40,
  /* gateway.h and http_routes.h */
  DYNPB_EXPOSE_METHODS_WITHOUT_RULE = 50,
  DYNPB_SKIP_UNKNOWN_PARAMETERS = 51,
  DYNPB_STREAM_AS_ARRAY = 52,
  DYNPB_MAX_TIMEOUT_MS = 53,
  DYNPB_MAX_BODY_BYTES = 54,
  DYNPB_MAX_RESPONSE_BYTES = 55
} dynpb_number_option;

/* Setting one that is a list in C++ adds an element. */
typedef enum dynpb_text_option {
  DYNPB_IMPORT_PATH = 100,
  DYNPB_HEX_BYTES_FIELD = 101,
  DYNPB_RULES = 102,
  DYNPB_SKIPPED_PARAMETER = 103,
  DYNPB_SCRUB_OPTION = 104,
  DYNPB_CORS_ORIGIN = 105
} dynpb_text_option;

dynpb_error* dynpb_options_new(dynpb_options** out);
/* `option` is of the enums above. One that this version doesn't know, and a
 * value out of range, are errors. */
dynpb_error* dynpb_options_set_number(dynpb_options* options, int option,
                                      int64_t value);
dynpb_error* dynpb_options_set_text(dynpb_options* options, int option,
                                    const char* value);
void dynpb_options_free(dynpb_options* options);

/* ---- Schemas: load_schema.h. */

typedef struct dynpb_schema dynpb_schema;
typedef struct dynpb_type dynpb_type;

/* `.proto` source or a descriptor set, in memory. */
typedef struct dynpb_file {
  const char* name;
  const char* data;
  size_t size;
} dynpb_file;

dynpb_error* dynpb_schema_load(const char* const* files, size_t count,
                               const dynpb_options* options,
                               dynpb_schema** out);
dynpb_error* dynpb_schema_load_from_memory(const dynpb_file* files,
                                           size_t count,
                                           const dynpb_options* options,
                                           dynpb_schema** out);
void dynpb_schema_free(dynpb_schema* schema);

/* A message type, by its full name. */
dynpb_error* dynpb_type_new(const dynpb_schema* schema, const char* name,
                            dynpb_type** out);
void dynpb_type_free(dynpb_type* type);

/* ---- Transcoding: json.h. */

dynpb_error* dynpb_json_to_binary(const dynpb_type* type, const char* data,
                                  size_t size, const dynpb_options* options,
                                  dynpb_buffer* out);
dynpb_error* dynpb_binary_to_json(const dynpb_type* type, const char* data,
                                  size_t size, const dynpb_options* options,
                                  dynpb_buffer* out);

/* ---- One field of a binary message: compiled_path.h. */

typedef struct dynpb_path dynpb_path;

/* Says which member of a `dynpb_value` is set. */
typedef enum dynpb_kind {
  DYNPB_BOOL = 1,   /* `int_value`, as 0 or 1 */
  DYNPB_INT = 2,    /* `int_value`, also for an enum */
  DYNPB_UINT = 3,   /* `uint_value` */
  DYNPB_DOUBLE = 4, /* `double_value` */
  DYNPB_BYTES = 5   /* None: a string, bytes or a message is in the buffer. */
} dynpb_kind;

typedef struct dynpb_value {
  dynpb_kind kind;
  bool present; /* If not, the value is the field's default. */
  int64_t int_value;
  uint64_t uint_value;
  double double_value;
} dynpb_value;

/* As in "customer.id". No field on the way may be a list or a map. */
dynpb_error* dynpb_path_new(const dynpb_type* type, const char* path,
                            dynpb_path** out);
/* Builds no other field, as `FieldSelection::Extract`. For a number, `bytes`
 * becomes empty. */
dynpb_error* dynpb_path_read(const dynpb_path* path, const char* data,
                             size_t size, const dynpb_options* options,
                             dynpb_value* out, dynpb_buffer* bytes);
void dynpb_path_free(dynpb_path* path);

/* ---- Scrubbing a binary message: field_selection.h. */

typedef struct dynpb_selection dynpb_selection;

/* `option` is "debug_redact", say, or a custom field option's full name. */
dynpb_error* dynpb_selection_from_option(const dynpb_type* type,
                                         const char* option,
                                         dynpb_selection** out);
dynpb_error* dynpb_selection_from_paths(const dynpb_type* type,
                                        const char* const* paths, size_t count,
                                        dynpb_selection** out);
dynpb_error* dynpb_selection_drop(const dynpb_selection* selection,
                                  const char* data, size_t size,
                                  const dynpb_options* options,
                                  dynpb_buffer* out);
void dynpb_selection_free(dynpb_selection* selection);

/* ---- A gateway's calls: gateway.h. */

typedef struct dynpb_gateway dynpb_gateway;
typedef struct dynpb_call dynpb_call;

typedef struct dynpb_header {
  const char* name;
  size_t name_size;
  const char* value;
  size_t value_size;
} dynpb_header;

dynpb_error* dynpb_gateway_new(const dynpb_schema* schema,
                               const char* const* services, size_t count,
                               const dynpb_options* options,
                               dynpb_gateway** out);
void dynpb_gateway_free(dynpb_gateway* gateway);

/* A bad request or response is no error of these functions: it becomes the
 * call's response. They fail only for a lack of memory or a wrong argument. */

dynpb_error* dynpb_call_start(const dynpb_gateway* gateway,
                              const char* http_method, const char* target,
                              size_t target_size, const dynpb_header* headers,
                              size_t count, dynpb_call** out);
void dynpb_call_free(dynpb_call* call);

dynpb_error* dynpb_call_on_request_data(dynpb_call* call, const char* data,
                                        size_t size);
dynpb_error* dynpb_call_on_request_end(dynpb_call* call);
dynpb_error* dynpb_call_on_response_headers(dynpb_call* call, int http_status,
                                            const dynpb_header* headers,
                                            size_t count);
dynpb_error* dynpb_call_on_response_data(dynpb_call* call, const char* data,
                                         size_t size);
dynpb_error* dynpb_call_on_response_end(dynpb_call* call,
                                        const dynpb_header* trailers,
                                        size_t count);
/* `code` is a gRPC status code from 1 to 16. */
dynpb_error* dynpb_call_fail(dynpb_call* call, int code, const char* message);
dynpb_error* dynpb_call_fail_with_http_status(dynpb_call* call,
                                              int http_status);
dynpb_error* dynpb_call_consume_request_data(dynpb_call* call, size_t size);
dynpb_error* dynpb_call_consume_response_data(dynpb_call* call, size_t size);

/* Each is the C++ function of that name. */
typedef enum dynpb_call_flag {
  DYNPB_PASSES_THROUGH = 1,
  DYNPB_WANTS_REQUEST_DATA = 2,
  DYNPB_REQUEST_READY = 4,
  DYNPB_REQUEST_ENDED = 8,
  DYNPB_WANTS_RESPONSE_DATA = 16,
  DYNPB_RESPONSE_READY = 32,
  DYNPB_FINISHED = 64,
  DYNPB_MUST_ABORT = 128
} dynpb_call_flag;

/* The flags that hold now. */
unsigned dynpb_call_flags(const dynpb_call* call);
/* Rounded up, or -1 for none. */
int64_t dynpb_call_timeout_ms(const dynpb_call* call);
int dynpb_call_http_status(const dynpb_call* call);
/* -1 if it is not known. */
int64_t dynpb_call_content_length(const dynpb_call* call);
int dynpb_call_status_code(const dynpb_call* call);

/* What these give is valid until the call next changes, and need not end in a
 * zero byte. */

const char* dynpb_call_grpc_path(const dynpb_call* call, size_t* size);
const char* dynpb_call_request_data(const dynpb_call* call, size_t* size);
const char* dynpb_call_response_data(const dynpb_call* call, size_t* size);
const char* dynpb_call_status_message(const dynpb_call* call, size_t* size);

/* `index` counts from 0. Past the last, they return false. */
bool dynpb_call_request_header(const dynpb_call* call, size_t index,
                               dynpb_header* out);
bool dynpb_call_response_header(const dynpb_call* call, size_t index,
                                dynpb_header* out);
bool dynpb_call_response_trailer(const dynpb_call* call, size_t index,
                                 dynpb_header* out);

/* NOLINTEND(modernize-use-using) */

#ifdef __cplusplus
} /* extern "C" */
#endif

#endif /* DYNPB_C_H_ */
