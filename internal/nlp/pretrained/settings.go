package pretrained

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// The settings come from the environment variables of Hugging Face's own client, and mean the same.

// cacheRoot returns the folder in which all repositories are cached.
func cacheRoot() (string, error) {
	root := cmp.Or(os.Getenv("HF_HUB_CACHE"), os.Getenv("HUGGINGFACE_HUB_CACHE"))
	if root == "" {
		caches := cmp.Or(os.Getenv("XDG_CACHE_HOME"), filepath.Join("~", ".cache")) // on Windows and macOS too
		root = filepath.Join(cmp.Or(os.Getenv("HF_HOME"), filepath.Join(caches, "huggingface")), "hub")
	}
	if rest, ok := strings.CutPrefix(root, "~"); ok && (rest == "" || os.IsPathSeparator(rest[0])) {
		home, err := os.UserHomeDir()
		if err != nil {
			return "", fmt.Errorf("there is no place for the cache (%w): set HF_HOME, or %s", err, folderAdvice)
		}
		root = filepath.Join(home, rest)
	}
	return root, nil
}

// offlineSwitch returns the variable that forbids the network, or "".
func offlineSwitch() string {
	for _, name := range []string{"HF_HUB_OFFLINE", "TRANSFORMERS_OFFLINE"} {
		if value := os.Getenv(name); value != "" {
			if slices.Contains([]string{"1", "ON", "YES", "TRUE"}, strings.ToUpper(value)) {
				return name
			}
			break
		}
	}
	return ""
}

func endpoint() (*url.URL, error) {
	address, err := url.Parse(cmp.Or(os.Getenv("HF_ENDPOINT"), "https://huggingface.co"))
	if err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https" {
		// The value is left out, as it may hold a password.
		return nil, errors.New("HF_ENDPOINT is not an address like https://huggingface.co")
	}
	return address, nil
}

// patience returns how long a download may go without a byte.
func patience() time.Duration {
	seconds, err := strconv.ParseFloat(os.Getenv("HF_HUB_DOWNLOAD_TIMEOUT"), 64)
	if err == nil && seconds > 0 {
		return time.Duration(min(seconds, 1e6) * float64(time.Second))
	}
	return 20 * time.Second
}
