#!/usr/bin/env bash
# Builds the Native AOT release as a .deb and a tarball.
#   config/release.sh [arm64|amd64] [FOLDER]      default: arm64, into artifacts/
# On Debian it needs clang, lld and zlib1g-dev,
# and for arm64 on another processor gcc-aarch64-linux-gnu and libc6-dev-arm64-cross.
set -euo pipefail
umask 022
architecture=${1:-arm64}
case $architecture in
  arm64) runtime=linux-arm64 tools=aarch64-linux-gnu ;;
  amd64) runtime=linux-x64 tools=x86_64-linux-gnu ;;
  *) echo "usage: $0 [arm64|amd64] [FOLDER]" >&2 && exit 2 ;;
esac
for program in dotnet dpkg-deb clang "$tools-gcc" "$tools-objcopy"; do
  command -v "$program" >/dev/null || { echo "error: $program is not installed; see the top of $0" >&2 && exit 2; }
done

source=$(realpath "$(dirname "$0")/..")
out=$(realpath -m "${2:-$source/artifacts}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$source"
version=$(dotnet msbuild src/Node -getProperty:Version)
dotnet publish src/Node --verbosity quiet --runtime "$runtime" --artifacts-path "$work/build" --output "$work/program" \
  -p:PublishAot=true -p:ObjCopyName="$tools-objcopy"

# The tarball: the program, which needs the serial library beside it, and the files of config/ and docs/.
name=setest-$version-$runtime
install -D -t "$work/$name" "$work/program/setest" "$work/program/libSystem.IO.Ports.Native.so"
install -D -m 644 -t "$work/$name" LICENSE
install -D -m 644 -t "$work/$name/config" config/*.{toml,csv,rules} config/setest.* config/drop-ins/*
cp -r --no-preserve=mode docs "$work/$name"

# The package: the same files in their places.
root=$work/root from=$work/$name
install -D -t "$root/usr/lib/setest" "$from/setest"
install -m 644 -t "$root/usr/lib/setest" "$from"/*.so
mkdir "$root/usr/bin"
ln -s ../lib/setest/setest "$root/usr/bin/setest"
install -D -m 644 config/beacons.csv "$root/etc/setest/beacons.csv"
# A service is restarted wherever the robot then is, so its example has no [start].
awk -v RS= -v ORS='\n\n' '!/(^|\n)\[start\]/' config/arduino-linktrack-aoa.toml >"$root/etc/setest/robot.toml"
install -D -m 644 config/setest.default "$root/etc/default/setest"
install -D -m 644 config/setest.sysusers "$root/usr/lib/sysusers.d/setest.conf"
install -D -m 644 -t "$root/usr/lib/systemd/system" config/setest.service
install -D -m 644 -t "$root/usr/lib/udev/rules.d" config/*.rules
install -D -m 644 -t "$root/usr/share/setest" config/*.{toml,csv} config/drop-ins/*
mkdir -p "$root/usr/share/doc"
cp -r "$from/docs" "$root/usr/share/doc/setest"
install -m 644 LICENSE "$root/usr/share/doc/setest/copyright"

size=$(du -sk "$root" | cut -f1)
glibc=$("$tools-objdump" -T "$from/setest" "$from"/*.so | grep -oP 'GLIBC_\K[0-9.]+' | sort -V | tail -n 1)
install -D -t "$root/DEBIAN" config/debian/{postinst,prerm,postrm}
sed "s/@VERSION@/${version/-/\~}/; s/@ARCHITECTURE@/$architecture/; s/@SIZE@/$size/; s/@GLIBC@/$glibc/" \
  config/debian/control >"$root/DEBIAN/control"
find "$root/etc" -type f -printf '/etc/%P\n' | sort >"$root/DEBIAN/conffiles"
(cd "$root" && find usr -type f | sort | xargs md5sum >DEBIAN/md5sums)

mkdir -p "$out"
dpkg-deb --root-owner-group -Zxz --build "$root" "$out/setest_${version}_$architecture.deb" >/dev/null
tar --create --gzip --sort=name --owner=0 --group=0 --file "$out/$name.tar.gz" --directory "$work" "$name"
ls "$out/setest_${version}_$architecture.deb" "$out/$name.tar.gz"
