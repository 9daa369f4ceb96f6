#!/bin/sh
# How written/ was made: sh write.sh PROGRAM, with the program of commit db3a952.
# It stands for users' files, so it is never written again. Each line of
# commands.txt is a folder and its command. Of pictures and reports only the
# names are kept.
set -eu
mkdir written
while read -r folder command; do
	"$1" $command --quiet --out "written/$folder" >/dev/null
	find "written/$folder" \( -name '*.png' -o -name '*.svg' -o -name '*.html' \) -exec truncate -s 0 {} +
done <commands.txt
