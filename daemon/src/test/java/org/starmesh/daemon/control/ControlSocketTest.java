package org.starmesh.daemon.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ControlSocketTest {
    @TempDir
    Path folder;

    @Test
    void theSocketIsPrivateAndLeavesNothingBehind() throws Exception {
        Path path = folder.resolve("run/socket");
        try (ControlSocket socket = ControlSocket.bind(path)) {
            assertThat(socket.channel().isOpen()).isTrue();
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
                    .isEqualTo("rw-------");
        }
        assertThat(folder.resolve("run")).isEmptyDirectory();
    }

    @Test
    void aStaleSocketIsReplacedAndALiveOneIsNot() throws Exception {
        Path path = folder.resolve("socket");
        ServerSocketChannel.open(StandardProtocolFamily.UNIX)
                .bind(UnixDomainSocketAddress.of(path))
                .close();
        try (ControlSocket first = ControlSocket.bind(path)) {
            assertThatThrownBy(() -> ControlSocket.bind(path)).hasMessageContaining("already running");
            assertThat(first.sibling("")).exists();
        }
    }

    @Test
    void whatIsNotASocketIsNeverDeleted() throws Exception {
        Path notes = Files.writeString(folder.resolve("notes"), "precious");
        Path link = Files.createSymbolicLink(folder.resolve("link"), notes);
        for (Path path : List.of(notes, link, folder)) {
            assertThatThrownBy(() -> ControlSocket.bind(path)).hasMessageContaining("is not a socket");
        }
        assertThat(link).hasContent("precious");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("notes", "link");
    }

    @Test
    void aPathThatIsTooLongIsRefusedBeforeAnyFolderIsMade() {
        assertThatThrownBy(
                        () -> ControlSocket.bind(folder.resolve("x".repeat(100)).resolve("socket")))
                .hasMessageContaining("longer than 106 bytes");
        assertThat(folder).isEmptyDirectory();
    }
}
