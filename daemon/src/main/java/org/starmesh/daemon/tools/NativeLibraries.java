package org.starmesh.daemon.tools;

import com.sun.jna.Platform;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Unpacks the native libraries at build time, so that no start needs a /tmp that allows execution. */
final class NativeLibraries {
    private NativeLibraries() {}

    /** Takes the folder to fill, and for a package the platforms, by JNA's names. Without any, it is this one. */
    public static void main(String[] arguments) throws IOException {
        Path folder = Path.of(arguments[0]);
        if (arguments.length == 1) {
            unpack(Platform.RESOURCE_PREFIX, folder, folder);
        }
        for (String platform : List.of(arguments).subList(1, arguments.length)) {
            unpack(platform, folder.resolve(platform), folder);
        }
    }

    private static void unpack(String platform, Path jnaFolder, Path nettyFolder) throws IOException {
        String nettyArchitecture =
                platform.replace("linux-", "").replace("x86-64", "x86_64").replace("aarch64", "aarch_64");
        copyIfPresent("com/sun/jna/" + platform + "/libjnidispatch.so", jnaFolder);
        copyIfPresent("META-INF/native/libnetty_transport_native_epoll_" + nettyArchitecture + ".so", nettyFolder);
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
