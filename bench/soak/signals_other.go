//go:build !unix

package main

import "os"

// A process cannot be frozen here, so that fault never hits.
var stopSignal, continueSignal os.Signal = os.Interrupt, os.Interrupt
