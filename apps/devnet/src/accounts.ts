// These phrases are public. Never send real money to them. Browsers load this file, so it imports nothing.

export interface TestAccount {
  name: string;
  phrase: string;
  /** The default address of the wallet's account 0. */
  address: string;
}

/** The wallets that the default genesis funds, each with the same notes. */
export const TEST_ACCOUNTS = [
  {
    name: 'Test wallet 1',
    phrase: 'fiscal saddle expect stairs food olive remind salute better truth salon intact',
    address:
      'penumbra1q8lugrqv2pcruzqye3hy9j3f3hffulhv07gsd9j36qcy4ydmkd3uut230y8u7ayzf8yuvt7wamyyhn5sscfawu5x8zt2mkh8f7f83h8ywnzhm9lw57zv9w4qasp8vu072hm6fc',
  },
  {
    name: 'Test wallet 2',
    phrase: 'tent urban require rifle jump borrow alone moon keep lizard ski miss',
    address:
      'penumbra1hrgjllqcuyq90gwz4sc0kj7dyazakej37zfq28pa773c88rc7n2kxfj7dv9vk5gsx9ry8qa9ycqtm3fp395tf4hfyc0gzk0u4mn36f3wzn832f9hfrusnmu4vx6cgesylvh96k',
  },
  {
    name: 'Test wallet 3',
    phrase: 'media jump oppose person picnic birth exclude unusual battle become thrive giggle',
    address:
      'penumbra178msek8l2u9r5pt5teq0uumwxny70z6tnr4tdkledujpmt3jhfe70yxlayq5jqff29seqf4aewkw22z72xyqcwfyh6jgsazgcntrlhhs4r0rsfs58nxfkl86edhtkzlu2p3uw7',
  },
  {
    name: 'Test wallet 4',
    phrase: 'glimpse jump gentle champion test clinic system drastic eye scatter polar business',
    address:
      'penumbra145x84c95qqtldr372gut6g8f7fsu5n9pk7kqvtzla9w7q36gga626hda8rfrr22m6t93e9x52n39pmgh8f0ctfg7sjynsazt9rvw0v2g09e8fd8005p8hm6mc3p35xt9978r5q',
  },
] as const satisfies TestAccount[];

/** The wallet that holds the genesis validator's stake. Its spend key is also the identity and governance key. */
export const TEST_VALIDATOR = {
  name: 'Test validator',
  phrase: 'dutch funny biology hip screen tape exchange grid monkey area wrist brain',
  address:
    'penumbra10s805eve5s994zsxr0pyuyfuazf8mhny6htg4mrcgg87xq2hl35msjk9a8hwp0tczvk2dzyv3rcvlyt86ue4yzpqgd3heu9kxnzw5ptddkrr2g0qrr9u29axmf528nt40hphna',
  identityKey: 'penumbravalid1x6dez4n8jx5u3gccguqk6fhr4ws7nnmwxh92y89zf7hpkc9j8gysdeea8y',
} as const;
