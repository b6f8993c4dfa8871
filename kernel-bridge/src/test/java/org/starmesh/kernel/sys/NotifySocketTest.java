package org.starmesh.kernel.sys;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NotifySocketTest {
    private static final short AF_UNIX = 1;

    @Test
    void itReachesAPathAndAnAbstractNameAndNeverWaitsForEither(@TempDir Path folder) throws KernelException {
        for (String name : List.of(folder + "/notify", "@" + folder)) {
            byte[] text = name.replaceFirst("^@", "\0").getBytes(UTF_8);
            try (Descriptor manager = Descriptor.socket("local", AF_UNIX, 0, socket -> socket);
                    NotifySocket notifier = NotifySocket.open(name)) {
                manager.bind(
                        Structs.memoryOf(Structs.allocate(2 + text.length)
                                .putShort(AF_UNIX)
                                .put(text)),
                        "bind");
                notifier.send("READY=1\n");
                MessageBuffer transfer = MessageBuffer.ofThread();
                assertThat(UTF_8.decode(transfer.copyOfData(transfer.receive(manager.number())))
                                .toString())
                        .isEqualTo("READY=1\n");
                assertThatThrownBy(() -> {
                            for (int unread = 0; unread < 100_000; unread++) {
                                notifier.send("WATCHDOG=1\n");
                            }
                        })
                        .isInstanceOf(KernelException.class);
            }
        }
    }
}
