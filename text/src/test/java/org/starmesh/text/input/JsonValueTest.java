package org.starmesh.text.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonValueTest {
    private static final JsonValue REPORT = JsonValue.parse("""
            {"sessionId": "a", "rate": 2.5e3, "ms": 80.9, "up": true, "gone": null, "hops": [1, 2], "drops": {"ttl": 3}}
            """);

    @Test
    void aProgramsOutputIsReadByTypeAndByExactName() {
        assertThat(REPORT.get("sessionId").asString()).isEqualTo("a");
        assertThat(REPORT.get("sessionid").isPresent()).isFalse();
        assertThat(REPORT.get("rate").asDouble()).isEqualTo(2500);
        assertThat(REPORT.get("ms").asLong()).isEqualTo(80);
        assertThat(REPORT.get("up").asBoolean()).isTrue();
        assertThat(REPORT.get("hops").items()).extracting(JsonValue::asLong).containsExactly(1L, 2L);
        assertThat(REPORT.get("drops").members()).extracting(JsonValue::name).containsExactly("ttl");
        assertThat(REPORT.get("drops")).hasToString("{ttl=3}");
    }

    @Test
    void aValueThatIsMissingOrOfAnotherKindIsNamed() {
        assertThatThrownBy(REPORT.get("gone")::asString).hasMessageEndingWith("gone is missing; it must be a string");
        assertThatThrownBy(REPORT.get("rate")::asString).hasMessageEndingWith("rate must be a string");
        assertThatThrownBy(REPORT.get("sessionId")::asLong).hasMessageEndingWith("sessionId must be a number");
        assertThatThrownBy(REPORT.get("absent")::asBoolean).hasMessageContaining("absent is missing");
        assertThatThrownBy(REPORT.get("drops")::items).hasMessageEndingWith("drops must be an array");
        assertThatThrownBy(REPORT.get("hops")::members).hasMessageEndingWith("hops must be an object");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{} {}", "{\"a\": [1,", "iperf3: error"})
    void anythingButOneDocumentIsRefused(String text) {
        assertThatThrownBy(() -> JsonValue.parse(text))
                .isInstanceOf(JsonValue.Unexpected.class)
                .hasMessageStartingWith("not JSON");
    }
}
