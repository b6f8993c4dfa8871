package org.starmesh.daemon.tools;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Unpacks the native libraries at build time, so that no start needs a /tmp that allows execution. */
final class NativeLibraries {
    private NativeLibraries() {}

    /** Takes the folder to fill, and then the platforms by JNA's names, such as {@code linux-x86-64}. */
    public static void main(String[] arguments) throws IOException {
        for (String platform : List.of(arguments).subList(1, arguments.length)) {
            unpack(platform, Path.of(arguments[0]));
        }
    }

    /** JNA's library has one name on every platform, so each gets a subfolder. Netty has none for 32-bit platforms. */
    private static void unpack(String platform, Path folder) throws IOException {
        String nettyArchitecture =
                platform.replace("linux-", "").replace("x86-64", "x86_64").replace("aarch64", "aarch_64");
        copyIfPresent("com/sun/jna/" + platform + "/libjnidispatch.so", folder.resolve(platform));
        copyIfPresent("META-INF/native/libnetty_transport_native_epoll_" + nettyArchitecture + ".so", folder);
    }

    private static void copyIfPresent(String resource, Path folder) throws IOException {
        try (InputStream library = ClassLoader.getSystemResourceAsStream(resource)) {
            if (library != null) {
                Files.copy(
                        library,
                        Files.createDirectories(folder)
                                .resolve(Path.of(resource).getFileName()));
            }
        }
    }
}
