package page

import (
	"embed"
	"strings"
)

//go:generate go run ./bundle

//go:embed script.min.js assets/*.css assets/*.svg
var assets embed.FS

// asset ends lines as a browser will before it takes the digest, however git checked them out.
func asset(path string) string {
	data, err := assets.ReadFile(path)
	if err != nil {
		panic(err) // the paths are all in this package
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}
