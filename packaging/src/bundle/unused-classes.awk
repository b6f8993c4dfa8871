# Reads the output of "jdeps -v -filter:none", and prints the file of each class that starmesh cannot reach.

/^ / && $2 == "->" { uses[$1] = uses[$1] " " $3 }

function reach(class,    count, used) {
    if (class in reached || !(class in uses)) return
    reached[class]
    for (count = split(uses[class], used); count > 0; count--) reach(used[count])
}

END {
    # Native code looks up the classes of JNA, and those of Netty's epoll transport, by name.
    for (class in uses) {
        if (class ~ /^(org\.starmesh\.|com\.sun\.jna\.[A-Z]|io\.netty\.channel\.(epoll|unix)\.)/) reach(class)
    }
    for (class in uses) if (!(class in reached)) {
        file = class
        gsub(/\./, "/", file)
        print file ".class"
    }
}
