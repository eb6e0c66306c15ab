// Fetch puts the verified HiGHS archive where the build embeds it. Run it from
// the project's top folder. It does nothing when the archive is already right.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/lingergraph/linger/services/exact/internal/highs/archive"
)

func main() {
	folder := flag.String("dir", "services/exact/internal/highs/bundle", "the folder that holds the archive")
	licence := flag.Bool("licence", false, "also print the archive's licence")
	flag.Parse()
	if err := run(*folder, *licence); err != nil {
		fmt.Fprintln(os.Stderr, "fetch HiGHS:", err)
		os.Exit(1)
	}
}

func run(folder string, printLicence bool) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	a, err := ensure(ctx, folder)
	if err != nil || !printLicence {
		return err
	}
	text, err := a.Licence()
	if err != nil {
		return err
	}
	_, err = os.Stdout.Write(text)
	return err
}

func ensure(ctx context.Context, folder string) (archive.Archive, error) {
	target := filepath.Join(folder, archive.FileName)
	if a, err := archive.Load(target); err == nil {
		return a, nil
	}
	npm, err := exec.LookPath("npm")
	if err != nil {
		return archive.Archive{}, errors.New("npm is not on the PATH: install Node.js, which includes it, " +
			"or use a plain `go build`, which leaves out proofs")
	}

	// Beside the target, so that the rename is atomic. go:embed passes over a name with a leading dot.
	scratch, err := os.MkdirTemp(folder, ".fetch-")
	if err != nil {
		return archive.Archive{}, err
	}
	defer os.RemoveAll(scratch)
	pack := exec.CommandContext(ctx, npm, "pack", archive.Package, "--loglevel=error")
	pack.Dir = scratch
	if output, err := pack.CombinedOutput(); err != nil {
		return archive.Archive{}, fmt.Errorf("npm pack %s: %w\n%s", archive.Package, err, output)
	}
	fetched := filepath.Join(scratch, archive.FileName)
	a, err := archive.Load(fetched)
	if err != nil {
		return archive.Archive{}, err
	}
	return a, os.Rename(fetched, target)
}
