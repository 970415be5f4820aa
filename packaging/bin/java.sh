#!/usr/bin/env bash
# How Java is found and started. The package's scripts and the checkout's launcher source this.
# JAVA_HOME chooses the JDK; LONJA_JAVA_OPTS adds options for Java, such as -Xmx2g.

command=''
for word in "$@"; do
  if [[ -z $command && $word != -* ]]; then command=$word; fi
done

options=(-Dfile.encoding=UTF-8 -Xlog:disable '-Xlog:all=warning,cds*=off:stderr')
options+=(-XX:+DisplayVMOutputToStderr -XX:+ExitOnOutOfMemoryError)

say() { printf 'lonja: %s\n' "$*" >&2; }
fail() { say "$@"; exit 1; }

find_java() {
  local advice='install a JDK, 17 or later, and put it on PATH or in JAVA_HOME' release version=''
  java=$(command -v "${JAVA_HOME:+$JAVA_HOME/bin/}java") ||
    fail "there is no java ${JAVA_HOME:+in }${JAVA_HOME:-on PATH}: $advice"
  release=$(readlink -f "$java" 2>/dev/null) || true
  release=${release%/bin/java}/release
  [[ -f $release ]] && version=$(<"$release")
  [[ $version =~ JAVA_VERSION=\"([0-9]+) ]] ||
    [[ $("$java" -version 2>&1) =~ version\ \"([0-9]+) ]] || fail "$java does not run: $advice"
  ((BASH_REMATCH[1] >= 17)) || fail "$java is older than Java 17: $advice"
}

# archive_classes FOLDER: writes lonja.jsa beside lonja.jar, which makes later starts quicker.
archive_classes() {
  "$java" -XX:TieredStopAtLevel=1 -XX:DumpLoadedClassList="$1/classes.txt" -cp "$1/lonja.jar" \
    dev.lonja.internal.cli.Training &&
    "$java" -Xshare:dump -XX:SharedClassListFile="$1/classes.txt" \
      -XX:SharedArchiveFile="$1/lonja.jsa" -cp "$1/lonja.jar"
}

# docs/performance.md says what these are worth. A collector that the user names replaces ours.
tune_for_serving() {
  local named="${LONJA_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}"
  local pages=/sys/kernel/mm/transparent_hugepage/enabled
  if [[ ! $named =~ \+Use[A-Za-z0-9]+GC($|[[:space:]]) ]]; then
    options+=(-XX:+UseParallelGC)
    # A replay needs no short pauses, and fewer collections copy its books less often.
    [[ $command == replay ]] || options+=(-XX:MaxNewSize=32m -XX:MaxTenuringThreshold=1)
  fi
  options+=(-XX:MetaspaceSize=128m)
  options+=(-XX:InlineSmallCode=1000 -XX:FreqInlineSize=200 -XX:MaxInlineLevel=9)
  if [[ -r $pages && $(<"$pages") != *'[never]'* ]]; then options+=(-XX:+UseTransparentHugePages); fi
  options+=(-Dio.netty.leakDetection.level=disabled)
  options+=(-Djava.lang.Integer.IntegerCache.high=16383)
}

# run_java JAR [ARGUMENT...]
run_java() {
  local jar=$1 extra
  shift
  # Without a locale, Java 17 cannot read arguments or file names beyond ASCII.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in C | POSIX) export LC_ALL=C.UTF-8 ;; esac
  if [[ -f ${jar%.jar}.jsa ]]; then options+=("-XX:SharedArchiveFile=${jar%.jar}.jsa"); fi
  case $command in
    instruments | book | watch | status | feed | check | token | init | completion | '')
      options+=(-XX:TieredStopAtLevel=1)
      ;;
    serve | demo | drill | bench | replay | export) tune_for_serving ;;
  esac
  read -r -a extra <<<"${LONJA_JAVA_OPTS:-}"
  exec "$java" "${options[@]}" ${extra[@]+"${extra[@]}"} -jar "$jar" "$@"
}
