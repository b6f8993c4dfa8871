package org.starmesh.daemon;

import com.sun.jna.Platform;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Unpacks this platform's native libraries at build time, so that no start needs a /tmp that allows execution. */
final class NativeLibraries {
    private NativeLibraries() {}

    /** Takes the folder to fill. */
    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createDirectories(Path.of(arguments[0]));
        String nettyArchitecture = Platform.ARCH.replace("x86-64", "x86_64").replace("aarch64", "aarch_64");
        for (String resource : List.of(
                "com/sun/jna/" + Platform.RESOURCE_PREFIX + "/libjnidispatch.so",
                "META-INF/native/libnetty_transport_native_epoll_" + nettyArchitecture + ".so")) {
            try (InputStream library = ClassLoader.getSystemResourceAsStream(resource)) {
                if (library != null) {
                    Files.copy(library, folder.resolve(Path.of(resource).getFileName()));
                }
            }
        }
    }
}
