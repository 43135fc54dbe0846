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

// hubHome returns the folder of the cache and of the saved token. It may start with a tilde.
func hubHome() string {
	caches := cmp.Or(os.Getenv("XDG_CACHE_HOME"), filepath.Join("~", ".cache")) // on Windows and macOS too
	return cmp.Or(os.Getenv("HF_HOME"), filepath.Join(caches, "huggingface"))
}

func expandTilde(path string) (string, error) {
	rest, ok := strings.CutPrefix(path, "~")
	if !ok || rest != "" && !os.IsPathSeparator(rest[0]) {
		return path, nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, rest), err
}

// cacheRoot returns the folder in which all repositories are cached.
func cacheRoot() (string, error) {
	root, err := expandTilde(cmp.Or(os.Getenv("HF_HUB_CACHE"), os.Getenv("HUGGINGFACE_HUB_CACHE"), filepath.Join(hubHome(), "hub")))
	if err != nil {
		return "", fmt.Errorf("there is no place for the cache (%w): set HF_HOME, or %s", err, folderAdvice)
	}
	return root, nil
}

// token returns the one in the environment, else the one that "hf auth login" has saved, else "".
func token() string {
	if isOn(os.Getenv("HF_HUB_DISABLE_IMPLICIT_TOKEN")) {
		return ""
	}
	var saved []byte
	if path, err := expandTilde(cmp.Or(os.Getenv("HF_TOKEN_PATH"), filepath.Join(hubHome(), "token"))); err == nil {
		saved, _ = os.ReadFile(path) // public encoders need none, and the refusal of a private one says what to do
	}
	return strings.TrimSpace(cmp.Or(os.Getenv("HF_TOKEN"), os.Getenv("HUGGING_FACE_HUB_TOKEN"), string(saved)))
}

func isOn(value string) bool {
	return slices.Contains([]string{"1", "ON", "YES", "TRUE"}, strings.ToUpper(value))
}

// offlineSwitch returns the variable that forbids the network, or "".
func offlineSwitch() string {
	for _, name := range []string{"HF_HUB_OFFLINE", "TRANSFORMERS_OFFLINE"} {
		if value := os.Getenv(name); value != "" {
			if isOn(value) {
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
