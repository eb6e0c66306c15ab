// Command bundle joins the pages' modules into the one script that package page
// embeds. The script is committed, so that a plain `go build` needs no bundler
// and linger holds none. `go generate ./internal/render/page` runs this.
package main

import (
	"errors"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

const (
	entry  = "assets/main.js"
	output = "script.min.js"
)

func main() {
	script, err := bundle(".")
	if err == nil {
		err = os.WriteFile(output, script, 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// bundle takes the folder of package page. A warning is an error, since nobody would see it later.
func bundle(folder string) ([]byte, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	result := api.Build(api.BuildOptions{
		AbsWorkingDir:     folder,
		EntryPoints:       []string{entry},
		Bundle:            true,
		Format:            api.FormatESModule,
		Target:            api.ES2022,
		MinifyWhitespace:  true,
		MinifyIdentifiers: true,
		MinifySyntax:      true,
		Banner:            map[string]string{"js": "// Code generated from assets by go generate. DO NOT EDIT."},
	})
	if problems := slices.Concat(result.Errors, result.Warnings); len(problems) > 0 {
		return nil, errors.New(strings.Join(api.FormatMessages(problems, api.FormatMessagesOptions{}), ""))
	}
	return result.OutputFiles[0].Contents, nil
}
