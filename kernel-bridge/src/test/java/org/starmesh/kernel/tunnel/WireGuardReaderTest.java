package org.starmesh.kernel.tunnel;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.kernel.NetDevice;

class WireGuardReaderTest {
    private static final String SECRET = "5e".repeat(32);
    private static final String ANSWER = String.join(
            "\n",
            "private_key=" + SECRET,
            "listen_port=51820",
            "fwmark=4294967295",
            "public_key=" + "01".repeat(32),
            "preshared_key=" + SECRET,
            "endpoint=192.0.2.1:5000",
            "allowed_ip=10.0.0.0/8",
            "allowed_ip=::/0",
            "public_key=" + "02".repeat(32),
            "endpoint=[fe80::1%eth0]:5000",
            "public_key=" + "03".repeat(32),
            "errno=0\n\n");
    private static final NetDevice TUN =
            new NetDevice(9, "wg0", 0, 1420, Optional.of("tun"), 0xfffe, Optional.empty(), OptionalInt.empty());

    @TempDir
    Path folder;

    private ServerSocketChannel listen() throws IOException {
        return ServerSocketChannel.open(StandardProtocolFamily.UNIX)
                .bind(UnixDomainSocketAddress.of(folder.resolve("wg0.sock")));
    }

    @Test
    void peersAreReadFromTheSocket() throws Exception {
        try (ServerSocketChannel server = listen()) {
            FutureTask<WireGuardDevice> reading =
                    new FutureTask<>(() -> new WireGuardReader(folder).read(TUN).orElseThrow());
            new Thread(reading).start();
            try (SocketChannel client = server.accept()) {
                ByteBuffer request = ByteBuffer.allocate(64);
                client.read(request);
                assertThat(US_ASCII.decode(request.flip()).toString()).isEqualTo("get=1\n\n");
                client.write(US_ASCII.encode(ANSWER));

                WireGuardDevice device = reading.get();
                assertThat(device.mark()).isEqualTo(-1);
                assertThat(device.peers())
                        .map(peer ->
                                peer.endpoint().map(InetAddress::getHostAddress).orElse("none"))
                        .containsExactly("192.0.2.1", "fe80:0:0:0:0:0:0:1", "none");
                assertThat(device.peers()).map(peer -> peer.allowedIps().size()).containsExactly(2, 0, 0);
            }
        }
    }

    @Test
    void aTunDeviceWithoutASocketIsSomethingElse() throws IOException {
        assertThat(new WireGuardReader(folder).read(TUN)).isEmpty();
    }

    @Test
    void aProgramThatHangsIsGivenUp() throws IOException {
        ServerSocketChannel server = listen();
        try (server) {
            assertThatThrownBy(() -> new WireGuardReader(folder).read(TUN)).hasMessageContaining("does not answer");
        }
    }

    @Test
    void aDamagedAnswerIsReadOrRefusedAndNeverQuoted() {
        Random random = new Random(1);
        int refused = 0;
        for (int round = 0; round < 5000; round++) {
            byte[] bytes = ANSWER.getBytes(US_ASCII);
            for (int i = 0; i <= round % 3; i++) {
                bytes[random.nextInt(bytes.length)] =
                        random.nextBoolean() ? bytes[random.nextInt(bytes.length)] : (byte) random.nextInt();
            }
            try {
                assertThat(new WireGuardText().read(ByteBuffer.wrap(bytes)).toString())
                        .doesNotContain("5e5e5e", "Xl5eXl5e");
            } catch (IOException failure) {
                assertThat(failure).hasMessageNotContaining("5e5e");
                refused++;
            }
        }
        assertThat(refused).isBetween(1, 4999);
    }
}
