# Builds a frame with Net::EPP, posts it, and prints what Net::EPP reads from the answer.
# Arguments: the URL, or - to print the frame; a verb; a language tag or ""; and names. The verb update adds its second
# name as a variant, and the verb registrant is an update that makes that the registrant.
use strict;
use warnings;
use HTTP::Tiny;
use Net::EPP::Frame;
use XML::LibXML;

my ($url, $verb, $tag, @names) = @ARGV;
my $frame;
if ($verb eq 'create') {
    $frame = Net::EPP::Frame::Command::Create::Domain->new;
    $frame->setDomain($names[0]);
    $frame->setPeriod(1);
    $frame->setRegistrant('holder-1');
    $frame->setAuthInfo('secret');
} elsif ($verb eq 'update') {
    $frame = Net::EPP::Frame::Command::Update::Domain->new;
    $frame->setDomain($names[0]);
} elsif ($verb eq 'registrant') {
    $frame = Net::EPP::Frame::Command::Update::Domain->new;
    $frame->setDomain($names[0]);
    $frame->chgRegistrant($names[1]);
} elsif ($verb eq 'transfer' || $verb eq 'delete') {
    $frame = ('Net::EPP::Frame::Command::' . ucfirst($verb) . '::Domain')->new;
    $frame->setOp('request') if $verb eq 'transfer';
    $frame->setDomain($names[0]);
} else {
    $frame = Net::EPP::Frame::Command::Check::Domain->new;
    $frame->addDomain($_) for @names;
}
$frame->clTRID->appendText('perl-1');
my $extension = $frame->createElement('extension');
$extension->addNewChild('http://www.verisign.com/epp/idnLang-1.0', 'idnLang:tag')->appendText($tag) if $tag;
if ($verb eq 'update') {
    my $element = $extension;
    $element = $element->addNewChild('urn:ar:params:xml:ns:variant-1.1', "variant:$_") for qw(update add variant);
    $element->appendText($names[1]);
}
$frame->command->insertBefore($extension, $frame->clTRID) if $extension->hasChildNodes;
if ($url eq '-') {
    print $frame->toString;
    exit;
}

my %request = (content => $frame->toString, headers => {Authorization => "Bearer $ENV{IDNGATE_TOKEN}"});
my $answer = HTTP::Tiny->new(proxy => undef, http_proxy => undef)->post($url, \%request);
my $response = bless XML::LibXML->load_xml(string => $answer->{content}), 'Net::EPP::Frame::Response';
my $domain = (Net::EPP::Frame::ObjectSpec->spec('domain'))[1];
my @avail = map { $_->getAttribute('avail') // () } $response->getElementsByTagNameNS($domain, 'name');
print join(' ', $response->code, $response->clTRID->textContent, @avail);
