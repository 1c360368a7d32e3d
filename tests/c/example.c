/* The example of docs/c.md: JSON to binary, and one field of that. */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dynpb/c.h"

static void check(dynpb_error* error) {
  if (error == NULL) return;
  fprintf(stderr, "%s\n", dynpb_error_message(error));
  dynpb_error_free(error);
  exit(1);
}

int main(void) {
  const char* files[] = {"schemas/shop/order.proto"};
  const char* json = "{\"id\": 1, \"customer\": {\"id\": 7}}";
  dynpb_schema* schema;
  dynpb_type* order;
  dynpb_path* customer_id;
  dynpb_buffer* binary;
  dynpb_buffer* text;
  dynpb_value value;

  check(dynpb_schema_load(files, 1, NULL, &schema));
  check(dynpb_type_new(schema, "shop.Order", &order));
  check(dynpb_path_new(order, "customer.id", &customer_id));
  check(dynpb_buffer_new(&binary));
  check(dynpb_buffer_new(&text));

  check(dynpb_json_to_binary(order, json, strlen(json), NULL, binary));
  check(dynpb_path_read(customer_id, dynpb_buffer_data(binary),
                        dynpb_buffer_size(binary), NULL, &value, text));
  printf("customer %" PRId64 " in %zu bytes\n", value.int_value,
         dynpb_buffer_size(binary));

  dynpb_buffer_free(text);
  dynpb_buffer_free(binary);
  dynpb_path_free(customer_id);
  dynpb_type_free(order);
  dynpb_schema_free(schema);
  return 0;
}
