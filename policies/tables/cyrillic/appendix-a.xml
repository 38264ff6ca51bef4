<?xml version="1.0" encoding="UTF-8"?>
<!--
  The Latin and Greek look-alikes of Cyrillic letters, for every table of the Cyrillic zone.
  Source: draft-sharikov-idn-reg-01, Appendix A and section 6.

  The type case-fold marks the rows with +++, whose letters look alike only as capitals.
  The zone file takes this file as "variants.from": it lends mappings and actions, and adds no letters.
-->
<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <meta>
    <unicode-version>15.0.0</unicode-version>
  </meta>
  <data>
    <char cp="0430" comment="а">
      <var cp="0061" type="look-alike" comment="Latin a"/>
      <!-- Corrected: the draft gives U+03B0 and calls it alpha; RFC 5992 has U+03B1. -->
      <var cp="03B1" type="case-fold" comment="Greek α"/>
    </char>
    <char cp="0430 0304" comment="а̄">
      <var cp="0101" type="look-alike" comment="Latin ā"/>
      <!-- Corrected: the draft gives U+03B0 and calls it alpha; RFC 5992 has U+03B1. -->
      <var cp="03B1 0304" type="look-alike" comment="Greek ᾱ"/>
    </char>
    <char cp="0432" comment="в">
      <var cp="0062" type="look-alike" comment="Latin b"/>
      <var cp="03B2" type="case-fold" comment="Greek β"/>
    </char>
    <char cp="0433" comment="г">
      <var cp="0072" type="look-alike" comment="Latin r"/>
      <var cp="03B3" type="case-fold" comment="Greek γ"/>
    </char>
    <char cp="0434" comment="д">
      <var cp="03B4" type="case-fold" comment="Greek δ"/>
    </char>
    <char cp="0435" comment="е">
      <var cp="0065" type="look-alike" comment="Latin e"/>
      <var cp="03B5" type="case-fold" comment="Greek ε"/>
    </char>
    <char cp="0435 0304" comment="е̄">
      <var cp="0113" type="look-alike" comment="Latin ē"/>
    </char>
    <char cp="0438" comment="и">
      <var cp="0075" type="look-alike" comment="Latin u"/>
    </char>
    <char cp="043A" comment="к">
      <var cp="006B" type="look-alike" comment="Latin k"/>
      <var cp="03BA" type="look-alike" comment="Greek κ"/>
    </char>
    <char cp="043B" comment="л">
      <!-- Corrected: the draft gives the capital, U+039B; RFC 5992 has U+03BB. -->
      <var cp="03BB" type="case-fold" comment="Greek λ"/>
    </char>
    <char cp="043C" comment="м">
      <var cp="006D" type="look-alike" comment="Latin m"/>
      <var cp="03BC" type="case-fold" comment="Greek μ"/>
    </char>
    <char cp="043D" comment="н">
      <var cp="0068" type="look-alike" comment="Latin h"/>
      <var cp="03B7" type="case-fold" comment="Greek η"/>
    </char>
    <char cp="043E" comment="о">
      <var cp="006F" type="look-alike" comment="Latin o"/>
      <var cp="03BF" type="look-alike" comment="Greek ο"/>
    </char>
    <char cp="043E 0304" comment="о̄">
      <var cp="014D" type="look-alike" comment="Latin ō"/>
      <var cp="03BF 0304" type="look-alike" comment="Greek ο̄"/>
    </char>
    <char cp="043F" comment="п">
      <var cp="006E" type="look-alike" comment="Latin n"/>
      <var cp="03C0" type="look-alike" comment="Greek π"/>
    </char>
    <char cp="0440" comment="р">
      <var cp="0070" type="look-alike" comment="Latin p"/>
      <var cp="03C1" type="look-alike" comment="Greek ρ"/>
    </char>
    <char cp="0441" comment="с">
      <var cp="0063" type="look-alike" comment="Latin c"/>
    </char>
    <char cp="0442" comment="т">
      <var cp="0074" type="look-alike" comment="Latin t"/>
      <var cp="03C4" type="case-fold" comment="Greek τ"/>
    </char>
    <char cp="0443" comment="у">
      <var cp="0079" type="look-alike" comment="Latin y"/>
      <var cp="03C5" type="case-fold" comment="Greek υ"/>
    </char>
    <char cp="0444" comment="ф">
      <!-- Corrected: the draft gives U+03D5, which Nameprep maps to U+03C6. -->
      <var cp="03C6" type="look-alike" comment="Greek φ"/>
    </char>
    <char cp="0445" comment="х">
      <var cp="0078" type="look-alike" comment="Latin x"/>
      <var cp="03C7" type="look-alike" comment="Greek χ"/>
    </char>
    <char cp="0451" comment="ё">
      <var cp="00EB" type="look-alike" comment="Latin ë"/>
    </char>
    <char cp="0451 0304" comment="ё̄">
      <var cp="00EB 0304" type="look-alike" comment="Latin ë̄"/>
    </char>
    <char cp="0454" comment="є">
      <var cp="03B5" type="look-alike" comment="Greek ε"/>
    </char>
    <char cp="0455" comment="ѕ">
      <var cp="0073" type="look-alike" comment="Latin s"/>
    </char>
    <char cp="0456" comment="і">
      <var cp="0069" type="look-alike" comment="Latin i"/>
      <var cp="03B9" type="case-fold" comment="Greek ι"/>
    </char>
    <char cp="0457" comment="ї">
      <var cp="03CA" type="look-alike" comment="Greek ϊ"/>
      <var cp="00EF" type="case-fold" comment="Latin ï"/>
    </char>
    <char cp="0458" comment="ј">
      <var cp="006A" type="look-alike" comment="Latin j"/>
      <var cp="03F3" type="look-alike" comment="Greek ϳ"/>
    </char>
    <char cp="04D3" comment="ӓ">
      <var cp="00E4" type="look-alike" comment="Latin ä"/>
    </char>
    <char cp="04E3" comment="ӣ">
      <var cp="016B" type="look-alike" comment="Latin ū"/>
    </char>
    <char cp="04E7" comment="ӧ">
      <var cp="00F6" type="look-alike" comment="Latin ö"/>
    </char>
  </data>
  <!-- The third option of section 6, which applies when variants.mode is "table". -->
  <rules>
    <rule name="has-cyrillic">
      <class property="sc:Cyrl"/>
    </rule>
    <action disp="blocked" any-variant="look-alike case-fold" match="has-cyrillic"/>
    <action disp="allocatable" any-variant="look-alike case-fold"/>
  </rules>
</lgr>
