// The load benchmark's peer: grpc-gateway with its defaults.
//
//	gateway LISTEN_ADDRESS BACKEND_ADDRESS
package main

import (
	"context"
	"log"
	"net/http"
	"os"

	"github.com/grpc-ecosystem/grpc-gateway/runtime"
	"google.golang.org/grpc"

	service "bench/service"
)

func main() {
	mux := runtime.NewServeMux()
	err := service.RegisterBenchHandlerFromEndpoint(
		context.Background(), mux, os.Args[2], []grpc.DialOption{grpc.WithInsecure()})
	if err == nil {
		err = http.ListenAndServe(os.Args[1], mux)
	}
	log.Fatal(err)
}
