//go:build !linux

package uring

import "errors"

type ring struct{}

func newRing() (*ring, error) { return nil, errors.ErrUnsupported }

func (*ring) do(Direction, int32, []Transfer) {}

func (*ring) close() {}
