// Command s3server keeps the bucket "bucket" in memory for the benchmarks, and serves it on loopback. It prints its URL.
package main

import (
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

func main() {
	latency := flag.Duration("latency", 0, "how long each request waits for its answer")
	flag.Parse()
	objects := s3mem.New()
	if err := objects.CreateBucket("bucket"); err != nil {
		log.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("http://%s\n", listener.Addr())
	s3 := gofakes3.New(objects).Server()
	log.Fatal(http.Serve(listener, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		time.Sleep(*latency)
		s3.ServeHTTP(w, r)
	})))
}
