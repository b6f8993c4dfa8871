package org.starmesh.lab.machine;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the lab needs of the machine. */
public final class Prerequisites {
    /** A program, or a file by its whole path, and the Debian package that has it. */
    public enum Tool {
        IP("ip", "iproute2"),
        TC("tc", "iproute2"),
        NFT("nft", "nftables"),
        SETSID("setsid", "util-linux"),
        SETPRIV("setpriv", "util-linux"),
        PING("ping", "iputils-ping"),
        IPERF3("iperf3", "iperf3"),
        TCPDUMP("tcpdump", "tcpdump"),
        FAKETIME("faketime", "faketime"),
        CHROMIUM("chromium", "chromium"),
        CHROMEDRIVER("chromedriver", "chromium-driver"),
        BABELD("babeld", "babeld"),
        WG("wg", "wireguard-tools"),
        WIREGUARD_GO("wireguard-go", "wireguard-go"),
        GXX("g++", "g++"),
        NS3("/usr/include/ns3/yans-wifi-helper.h", "libns3-dev");

        private final String program;
        private final String debianPackage;

        Tool(String program, String debianPackage) {
            this.program = program;
            this.debianPackage = debianPackage;
        }

        public Path path() {
            return Path.of(program);
        }

        private boolean isInstalled() {
            if (path().isAbsolute()) {
                return Files.exists(path());
            }
            return Stream.of(Objects.requireNonNullElse(System.getenv("PATH"), "")
                            .split(File.pathSeparator))
                    .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
        }
    }

    private Prerequisites() {}

    /**
     * Checks for root, for the tools that every mesh needs, and for the extra ones. Returns what is missing and how to
     * get it.
     */
    public static Optional<String> unmet(Tool... extra) {
        if (Syscalls.geteuid() != 0) {
            return Optional.of("only root can make network namespaces; run this with sudo");
        }
        List<Tool> missing = Stream.concat(Stream.of(Tool.IP, Tool.NFT, Tool.SETSID), Stream.of(extra))
                .filter(tool -> !tool.isInstalled())
                .toList();
        if (missing.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of("cannot find %s; on Debian, run: apt-get install %s"
                .formatted(
                        missing.stream()
                                .map(tool -> tool.path().isAbsolute() ? tool.program : tool.program + " on the PATH")
                                .collect(Collectors.joining(", ")),
                        missing.stream()
                                .map(tool -> tool.debianPackage)
                                .distinct()
                                .collect(Collectors.joining(" "))));
    }

    public static void require(Tool... extra) {
        unmet(extra).ifPresent(reason -> {
            throw new LabException(reason);
        });
    }
}
