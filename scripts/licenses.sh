# shellcheck shell=bash
# The licences of the libraries that the tarball and the wheel carry. Sourced; needs dpkg.

# libraries_of FILE: the path of each shared library that it loads.
libraries_of() {
  ldd "$1" | sed -n 's/^.* => \(\/.*\) (0x[0-9a-f]*)$/\1/p'
}

# dpkg knows a file by the path in its package, which may be under /lib or /usr/lib.
package_of() {
  local file
  file=$(readlink -f "$1")
  { dpkg-query --search "$file" || dpkg-query --search "${file#/usr}"; } 2>/dev/null |
    sed -n '/^diversion /!s/: \/.*//p' | grep . || {
    echo "dev: no package has $file, so its licence is unknown" >&2
    return 1
  }
}

# copy_licenses FOLDER LIBRARY...: the copyright file of each one's package, the texts that those refer to, and a list
# of the source packages.
copy_licenses() {
  local folder=$1 library package packages=()
  shift
  for library in "$@"; do
    package=$(package_of "$library")
    packages+=("$package")
  done
  packages+=(nlohmann-json3-dev libhowardhinnant-date-dev libjs-chart.js)  # compiled in
  mkdir -p "$folder"
  for package in "${packages[@]}"; do
    cp "/usr/share/doc/${package%:*}/copyright" "$folder/${package%:*}.copyright"
  done
  cp -rL /usr/share/common-licenses "$folder/"
  {
    echo "The libraries here come from these packages of $(distribution), with their code unchanged. To get the source"
    echo "of one, run 'apt-get source SOURCE=VERSION' there. Debian keeps every version at https://snapshot.debian.org."
    echo
    dpkg-query --show --showformat='${Package;-40}${source:Package}=${source:Version}\n' "${packages[@]}" | sort -u
  } >"$folder/SOURCES"
}
