package org.starmesh.daemon.control;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.daemon.report.Format;

class RequestTest {
    @Test
    void anyTextSurvivesAsOneArgument() {
        List<String> arguments = List.of("Old Mill", "", "/", "/a%20b", "50% +1", "a\nb", "農場 🐄", "%41", "end\u3000");
        Request request = new Request("station", Format.TEXT, arguments);
        assertThat(request.line()).hasLineCount(1).contains(" /Old%20Mill ", " /農場%20🐄 ");
        assertThat(Request.parse(request.line())).contains(request);
    }

    @Test
    void plainWordsStandForThemselves() {
        String line = "starmesh/1 station text \"a%20+\\ fe80::1%25 bitrate=5Mbit/s\n";
        Request request = Request.parse(line).orElseThrow();
        assertThat(request.arguments()).containsExactly("\"a%20+\\", "fe80::1%25", "bitrate=5Mbit/s");
        assertThat(request.line()).isEqualTo(line);
    }

    @Test
    void aBadEscapeOrAnUnwantedArgumentIsRefused() {
        assertThat(Request.parse("starmesh/1 station text /a%2")).isEmpty();
        assertThat(Request.parse("starmesh/1 status text more")).isEmpty();
    }
}
