// Package version is the "yisql version" command.
package version

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"yisql/internal/base/simd"
)

// release is set by the linker for "make dist".
var release string

// String returns the release, or else what Go recorded of the checkout.
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// Command returns the command.
func Command() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version, and the distance kernels that this processor gets",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			_, err := fmt.Fprintf(command.OutOrStdout(), "yisql %s (%s, %s/%s, %s kernels)\n",
				String(), runtime.Version(), runtime.GOOS, runtime.GOARCH, simd.Level())
			return err
		},
	}
}
